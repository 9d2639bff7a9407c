/** The address prefix of a chain that is no preset, read once. */
import { ignore, monotonicNow } from '../../src/base/async.js';
import { readAddressPrefix } from '../../src/host.js';
import type { Provider } from '../../src/index.js';

const RETRY_MS = 60_000;

const known = new Map<string, { prefix: Promise<string | undefined>; until: number }>();

/** Undefined where it cannot be read, as on a chain with no staking store. Answers are proven all the same. */
export function addressPrefixOf(provider: Pick<Provider, 'request'>, chainId: string): Promise<string | undefined> {
  let entry = known.get(chainId);
  if (!entry || entry.until < monotonicNow()) {
    const fresh = { prefix: readAddressPrefix(provider, chainId).catch(ignore), until: Infinity };
    void fresh.prefix.then((prefix) => prefix ?? Object.assign(fresh, { until: monotonicNow() + RETRY_MS }));
    known.set(chainId, fresh);
    entry = fresh;
  }
  return entry.prefix;
}
