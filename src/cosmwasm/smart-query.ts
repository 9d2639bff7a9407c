/** CosmJS's `abci_query` for SmartContractState. The transport loads this when it first meets one. */
import * as v from 'valibot';
import { fromHex, fromUtf8, toBase64 } from '../base/bytes.js';
import { bytesField, encodeMessage } from '../base/protobuf.js';
import { converted, parseWith, smallInteger } from '../base/schema.js';
import type { Provider, RpcAnswer } from '../provider/api.js';
import { queryBytes } from './query-contract.js';

const readRequest = (request: Uint8Array): { address: string; message: Uint8Array } => ({
  address: fromUtf8(bytesField(request, 1)),
  message: bytesField(request, 2),
});

const paramsSchema = v.object({
  data: v.pipe(
    v.string(),
    converted((hex) => readRequest(fromHex(hex)), 'must be a QuerySmartContractStateRequest in hex'),
  ),
  height: v.nullish(smallInteger(0), 0),
});

export async function answerSmartQuery(
  provider: Pick<Provider, 'request'>,
  chainId: string,
  params: unknown,
): Promise<RpcAnswer> {
  const { data, height } = parseWith(paramsSchema, params, 'INVALID_REQUEST', 'Invalid params for rpc abci_query');
  const { value, verification } = await queryBytes(
    provider,
    { chainId, address: data.address, height: height || undefined },
    data.message,
  );
  const response = {
    code: 0,
    log: '',
    info: '',
    index: '0',
    value: toBase64(encodeMessage({ 1: value })),
    height: String(verification.height),
  };
  return { value: { response }, verification };
}
