/** Answers one gRPC query, whether it came over REST or in `abci_query`. */

import { type DescMethod, fromBinary } from '@bufbuild/protobuf';
import { EMPTY, fromBase64, fromUtf8, toHex } from '../base/bytes.js';
import { hasCode, messageOf, TenderlightError } from '../base/errors.js';
import { excerpt } from '../base/schema.js';
import { decode, encode } from '../codec/codec.js';
import { prefixOf } from '../cosmos/address.js';
import { addressIn, invalidArgument, moduleError, plainError, QueryError, Unprovable } from '../cosmos/query-errors.js';
import type { Backend, GatewayOptions, RpcParams } from './backend.js';
import { BLOCK_SERVICES } from './block-services.js';
import { grpcStatus, grpcStatusInLog } from './grpc-status.js';
import { pathOf, readAbciPath } from './routes.js';
import { type AbciResponse, failure, type GrpcReply, type Service } from './rpc-shapes.js';
import { TX_SERVICES } from './tx-services.js';

const ADDRESS_FIELD = /addr|voter|depositor|granter|grantee|owner|creator/;
/** What a chain adds to its prefix for validators' operator and consensus addresses. */
const VALIDATOR_SUFFIXES = /^(valoper|valcons|cncl|cnclcons)?$/;

/** A server that is bound to the wrong chain would otherwise show true balances of another chain's account. */
function assertOwnAddresses(
  { addressPrefix, chainId }: GatewayOptions,
  { input }: DescMethod,
  request: Record<string, unknown>,
): void {
  for (const field of addressPrefix ? input.fields.filter(({ name }) => ADDRESS_FIELD.test(name)) : []) {
    const prefix = prefixOf(request[field.localName]);
    if (
      !prefix ||
      (prefix.startsWith(addressPrefix as string) && VALIDATOR_SUFFIXES.test(prefix.slice(addressPrefix?.length)))
    )
      continue;
    throw new TenderlightError(
      'INVALID_REQUEST',
      `The address begins with "${excerpt(prefix, 40)}", and those of ${chainId} begin with "${addressPrefix}". This server may be bound to the wrong chain.`,
    );
  }
}

const CONTRACT_FAILED = 'query wasm contract failed';

const smartQuery: Service = async (backend, request, height) => {
  const { address, queryData } = decode('cosmwasm.wasm.v1.QuerySmartContractStateRequest', request);
  try {
    JSON.parse(fromUtf8(queryData));
  } catch {
    throw invalidArgument('invalid query data');
  }
  addressIn(address);
  try {
    const { value, verification } = await backend.smartQuery(address, queryData, height);
    const response = encode('cosmwasm.wasm.v1.QuerySmartContractStateResponse', { data: value });
    return { status: 'proven', height: verification.height, response };
  } catch (error) {
    // In a smart query that code comes from the contract and proven state alone.
    if (hasCode(error, 'UNVERIFIABLE')) throw new Unprovable(error.message);
    if (hasCode(error, 'NOT_FOUND')) throw moduleError('wasm', 22, 'no such contract', `address ${address}`);
    if (!hasCode(error, 'CONTRACT_ERROR')) throw error;
    const detail = error.message.replace(/^The contract refused the query: /, '');
    const { abci } = moduleError('wasm', 9, CONTRACT_FAILED, detail).onNode;
    // wasmd wraps this error once more, which hides its codespace from gRPC.
    throw new QueryError({ abci, grpcStatus: grpcStatus('Unknown', `${detail}: ${CONTRACT_FAILED}`) });
  }
};

const abciQuery: Service = async (backend, request) => {
  const { path, data, height } = decode('cosmos.base.tendermint.v1beta1.ABCIQueryRequest', request);
  const reply = await askAbciPath(backend, path, data, Number(height) || undefined);
  const result = 'error' in reply ? { ...reply.error.abci, codespace: reply.codespace } : { value: reply.response };
  const response = encode('cosmos.base.tendermint.v1beta1.ABCIQueryResponse', {
    ...result,
    height: BigInt(reply.height),
  });
  return { status: reply.status, height: reply.height, response };
};

export const SERVICES: Record<string, Service> = {
  ...BLOCK_SERVICES,
  ...TX_SERVICES,
  '/cosmwasm.wasm.v1.Query/SmartContractState': smartQuery,
  '/cosmos.base.tendermint.v1beta1.Service/ABCIQuery': abciQuery,
};

export const abciParams = (path: string, data: Uint8Array, height: number | undefined): RpcParams => ({
  path,
  data: toHex(data),
  height: String(height ?? 0),
});

export function replyIn(response: AbciResponse, status: GrpcReply['status']): GrpcReply {
  const { code, log, codespace, value, height } = response;
  const at = { status, height: Number(height) };
  if (!code) return { ...at, response: fromBase64(value ?? '') };
  return { ...at, codespace, error: { abci: { code, log }, grpcStatus: response.grpcStatus ?? grpcStatusInLog(log) } };
}

async function askProvider(
  backend: Backend,
  path: string,
  data: Uint8Array,
  height: number | undefined,
): Promise<GrpcReply> {
  const params = { ...abciParams(path, data, height), nodeErrors: true };
  const { value, status } = await backend.rpc<{ response: AbciResponse }>('abci_query', params);
  return replyIn(value.response, status);
}

/** Whether a query is of those that proofs answer, whatever its request. */
export async function hasProofs(backend: Backend, method: DescMethod): Promise<boolean> {
  if (Object.hasOwn(SERVICES, pathOf(method))) return method.name !== 'GetTxsEvent';
  return askProvider(backend, pathOf(method), EMPTY, undefined).then(
    () => true,
    (error) => !(error instanceof Unprovable),
  );
}

export async function askGrpc(
  backend: Backend,
  method: DescMethod,
  request: Uint8Array,
  height: number | undefined,
): Promise<GrpcReply> {
  let fields: Record<string, unknown>;
  try {
    fields = fromBinary(method.input, request);
  } catch (error) {
    return failure(plainError(`the request is not a ${method.input.name}: ${excerpt(messageOf(error))}`));
  }
  assertOwnAddresses(backend.options, method, fields);
  const path = pathOf(method);
  const service = Object.hasOwn(SERVICES, path) ? SERVICES[path] : undefined;
  if (!service) return askProvider(backend, path, request, height);
  return service(backend, request, height).catch((error) =>
    error instanceof QueryError ? failure(error, height) : Promise.reject(error),
  );
}

export function askAbciPath(
  backend: Backend,
  text: string,
  data: Uint8Array,
  height: number | undefined,
): Promise<GrpcReply> {
  const { path, method } = readAbciPath(text);
  return method ? askGrpc(backend, method, data, height) : askProvider(backend, path, data, height);
}
