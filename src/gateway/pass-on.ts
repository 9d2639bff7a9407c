import type { Backend } from './backend.js';
import type { Incoming } from './incoming.js';
import { labelled } from './outcome.js';

/** Sends a request that has no proof to the fallback, as it came. A failure there is the caller's to see, as with `fetch`. */
export async function passOn(
  backend: Backend,
  incoming: Incoming,
  names: readonly string[],
): Promise<Response | undefined> {
  const { fallback } = backend.options;
  if (!fallback) return undefined;
  for (const name of names) backend.report(name, 'unverified');
  return labelled(await fallback(incoming.resend()), 'unverified');
}
