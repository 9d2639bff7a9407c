/** The address prefix of a chain that is no preset, read once. */
import { ignore, monotonicNow } from '../../src/base/async.js';
import { readAddressPrefix } from '../../src/host.js';
import type { Provider } from '../../src/index.js';

const RETRY_MS = 60_000;

const known = new Map<string, { prefix: Promise<string | undefined>; readAt: number }>();

/**
 * Undefined where it cannot be read, as on a chain with no staking store. Answers are proven all the same. Only the first
 * attempt is waited for, or such a chain would cost a request a second round trip once a minute.
 */
export async function addressPrefixOf(
  provider: Pick<Provider, 'request'>,
  chainId: string,
): Promise<string | undefined> {
  const read = (): Promise<string | undefined> => readAddressPrefix(provider, chainId).catch(ignore);
  const entry = known.get(chainId) ?? { prefix: read(), readAt: monotonicNow() };
  known.set(chainId, entry);
  const prefix = await entry.prefix;
  if (!prefix && monotonicNow() - entry.readAt > RETRY_MS) {
    entry.readAt = monotonicNow();
    void read().then((found) => found && Object.assign(entry, { prefix: Promise.resolve(found) }));
  }
  return prefix;
}
