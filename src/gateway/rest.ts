/** The SDK's REST server, from proofs. */

import type { DescMethod } from '@bufbuild/protobuf';
import { ignore } from '../base/async.js';
import { messageOf } from '../base/errors.js';
import { type Json, objectIn } from '../base/json.js';
import { encode } from '../codec/codec.js';
import { methodAt } from '../codec/registry.js';
import { Unprovable } from '../cosmos/query-errors.js';
import { spell, stringify } from '../cosmos/rest-json.js';
import type { Backend } from './backend.js';
import { abciParams, askGrpc, hasProofs, replyIn } from './grpc.js';
import { grpcStatus, httpStatusOf, restError } from './grpc-status.js';
import type { Incoming } from './incoming.js';
import { jsonFrom } from './incoming.js';
import { takeLastCommit } from './last-commit.js';
import type { Status } from './outcome.js';
import { isMalformed, jsonResponse, refusalOf, STATUS_HEADER, worstOf } from './outcome.js';
import { passOn } from './pass-on.js';
import { heightIn, readRestRequest } from './rest-request.js';
import type { Match } from './routes.js';
import { pathOf } from './routes.js';
import type { AbciResponse, GrpcReply } from './rpc-shapes.js';
import { takeEvents, takeEventsOfEach } from './unhashed.js';

const eventsOfOne = (ours: Json, theirs: Json): boolean =>
  takeEventsOfEach([ours.tx_response], [theirs.tx_response], 'txhash', takeEvents);

/** By method: how its answer takes what no hash covers. */
const UNHASHED: Record<string, (ours: Json, theirs: Json) => boolean> = {
  GetTx: eventsOfOne,
  GetTxsEvent: (ours, theirs) => takeEventsOfEach(ours.tx_responses, theirs.tx_responses, 'txhash', takeEvents),
  GetLatestBlock: takeLastCommit,
  GetBlockByHeight: takeLastCommit,
  GetBlockWithTxs: takeLastCommit,
};

async function onTrust(
  backend: Backend,
  method: DescMethod,
  request: Uint8Array,
  height: number | undefined,
): Promise<GrpcReply> {
  const { response } = await backend.rpcOnTrust<{ response: AbciResponse }>(
    'abci_query',
    abciParams(pathOf(method), request, height),
  );
  return replyIn(response, 'unverified');
}

/** An untrusted answer to the same question. The latest block is asked for by the height of ours. */
async function saidOf(
  backend: Backend,
  incoming: Incoming,
  method: DescMethod,
  request: Uint8Array,
  height: number,
): Promise<unknown> {
  const { fallback } = backend.options;
  const isLatest = method.name === 'GetLatestBlock';
  if (fallback) {
    const url = new URL(incoming.url);
    if (isLatest) url.pathname = url.pathname.replace(/latest\/*$/i, String(height));
    return jsonFrom(fallback, incoming.resend({ url }));
  }
  if (!backend.asksOwnEndpoints) return undefined;
  const asked = isLatest ? methodAt('/cosmos.base.tendermint.v1beta1.Service/GetBlockByHeight') : method;
  const byHeight = encode('cosmos.base.tendermint.v1beta1.GetBlockByHeightRequest', { height: BigInt(height) });
  const asking = async (): Promise<unknown> => {
    const reply = await onTrust(backend, asked, isLatest ? byHeight : request, undefined);
    return 'response' in reply && spell(asked.output, reply.response).json;
  };
  return asking().catch(ignore);
}

function heightHeaders(height: number): Record<string, string> {
  return height > 0
    ? { 'x-cosmos-block-height': String(height), 'grpc-metadata-x-cosmos-block-height': String(height) }
    : {};
}

async function answer(backend: Backend, incoming: Incoming, match: Match): Promise<Response> {
  const { method } = match;
  let request: Uint8Array;
  let height: number | undefined;
  try {
    [request, height] = [readRestRequest(match, incoming.params, incoming.body), heightIn(incoming.headers)];
  } catch (error) {
    // The chain's own server may read a request that our descriptors cannot.
    throw backend.options.fallback && !(await hasProofs(backend, method)) ? new Unprovable(messageOf(error)) : error;
  }
  const reply = await askGrpc(backend, method, request, height).catch((error) => {
    if (error instanceof Unprovable && backend.asksOwnEndpoints) return onTrust(backend, method, request, height);
    throw error;
  });
  if ('error' in reply) {
    const error = reply.error.grpcStatus;
    return jsonResponse(restError(error), reply.status, httpStatusOf(error), heightHeaders(reply.height));
  }

  const { json, isWhole } = spell(method.output, reply.response);
  const take = reply.status === 'proven' && Object.hasOwn(UNHASHED, method.name) ? UNHASHED[method.name] : undefined;
  const hasTaken = take?.(json, objectIn(await saidOf(backend, incoming, method, request, reply.height)));
  const status = worstOf([reply.status, hasTaken || !isWhole ? 'partial' : 'proven']);
  return jsonResponse(stringify(json), status, 200, heightHeaders(reply.height));
}

export function refuseInRest(backend: Backend, name: string, error: unknown): Response {
  const refusal = refusalOf(error);
  backend.report(name, 'refused', refusal);
  const code = ({ 501: 'Unimplemented', 502: 'Internal', 503: 'Unavailable' } as const)[refusal.httpStatus];
  return jsonResponse(restError(grpcStatus(code, refusal.text)), 'refused', refusal.httpStatus);
}

export async function serveRest(backend: Backend, incoming: Incoming, match: Match): Promise<Response> {
  const name = pathOf(match.method);
  let response: Response;
  try {
    response = await answer(backend, incoming, match);
  } catch (error) {
    if (!isMalformed(error))
      return (
        (error instanceof Unprovable && (await passOn(backend, incoming, [name]))) || refuseInRest(backend, name, error)
      );
    response = jsonResponse(restError(grpcStatus('InvalidArgument', error.message)), 'proven', 400);
  }
  backend.report(name, response.headers.get(STATUS_HEADER) as Status);
  return response;
}
