import { fromBase64, fromUtf8 } from '../base/bytes.js';
import { bytesField } from '../base/protobuf.js';
import type { Provider } from './api.js';

const VALIDATORS = { store: 'staking', start: 'IQ==', end: 'Ig==' };

type Asked = Pick<Provider, 'request'>;

/** No header holds a chain's prefixes, so they are read from a validator's proven record. Empty if there is none. */
async function readOperatorPrefix(provider: Asked, chainId: string): Promise<string> {
  const { value } = await provider.request({ method: 'getFirstEntry', params: { chainId, ...VALIDATORS } });
  return value ? fromUtf8(bytesField(fromBase64(value.value), 1)).replace(/1[^1]*$/, '') : '';
}

/** Undefined where the validators' prefix does not show it. */
export const readAddressPrefix = async (provider: Asked, chainId: string): Promise<string | undefined> =>
  /^(.+)valoper$/.exec(await readOperatorPrefix(provider, chainId))?.[1];

/** Empty where the validators' prefix does not show it. */
export async function readConsensusPrefix(provider: Asked, chainId: string): Promise<string> {
  const operator = await readOperatorPrefix(provider, chainId);
  return /(valoper|cncl)$/.test(operator) ? `${operator.replace(/oper$/, '')}cons` : '';
}
