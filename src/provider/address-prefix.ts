import { fromBase64, fromUtf8 } from '../base/bytes.js';
import { bytesField } from '../base/protobuf.js';
import type { Provider } from './api.js';

const VALIDATORS = { store: 'staking', start: 'IQ==', end: 'Ig==' };

/** No header holds a chain's address prefix, so it is read from a validator's proven record. Undefined if none shows it. */
export async function readAddressPrefix(
  provider: Pick<Provider, 'request'>,
  chainId: string,
): Promise<string | undefined> {
  const { value } = await provider.request({ method: 'getFirstEntry', params: { chainId, ...VALIDATORS } });
  return value ? /^(.+)valoper1/.exec(fromUtf8(bytesField(fromBase64(value.value), 1)))?.[1] : undefined;
}
