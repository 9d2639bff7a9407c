/** The address prefix of a chain that is no preset. No header holds it, so it is read from a validator's proven record. */
import { ignore, monotonicNow } from '../../src/base/async.js';
import { fromBase64, fromUtf8 } from '../../src/base/bytes.js';
import { bytesField } from '../../src/base/protobuf.js';
import type { Provider } from '../../src/index.js';

const VALIDATORS = { store: 'staking', start: 'IQ==', end: 'Ig==' };
const RETRY_MS = 60_000;

const known = new Map<string, { prefix: Promise<string | undefined>; until: number }>();

async function read(provider: Pick<Provider, 'request'>, chainId: string): Promise<string | undefined> {
  const { value } = await provider.request({ method: 'getFirstEntry', params: { chainId, ...VALIDATORS } });
  return value ? /^(.+)valoper1/.exec(fromUtf8(bytesField(fromBase64(value.value), 1)))?.[1] : undefined;
}

/** Undefined where it cannot be read, as on a chain with no staking store. Answers are proven all the same. */
export function addressPrefixOf(provider: Pick<Provider, 'request'>, chainId: string): Promise<string | undefined> {
  let entry = known.get(chainId);
  if (!entry || entry.until < monotonicNow()) {
    const fresh = { prefix: read(provider, chainId).catch(ignore), until: Infinity };
    void fresh.prefix.then((prefix) => prefix ?? Object.assign(fresh, { until: monotonicNow() + RETRY_MS }));
    known.set(chainId, fresh);
    entry = fresh;
  }
  return entry.prefix;
}
