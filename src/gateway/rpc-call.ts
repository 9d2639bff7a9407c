/** Answers one call of CometBFT's RPC. */

import * as v from 'valibot';
import { ignore } from '../base/async.js';
import { fromHex, toBase64 } from '../base/bytes.js';
import { hasCode } from '../base/errors.js';
import { type Json, objectIn } from '../base/json.js';
import { converted, excerpt, parseWith, smallInteger } from '../base/schema.js';
import { Unprovable } from '../cosmos/query-errors.js';
import { readHash } from '../setup/pasted.js';
import type { Backend, Rated, RpcParams } from './backend.js';
import { askAbciPath } from './grpc.js';
import { takeLastCommit } from './last-commit.js';
import type { Refusal, Status } from './outcome.js';
import { isMalformed, Malformed, refusalOf } from './outcome.js';
import type { RpcRequest } from './rpc-request.js';
import { isNodesMethod, isProvableMethod } from './rpc-request.js';
import { takeBlockEvents, takeEvents, takeEventsOfEach, takeOlderVersion } from './unhashed.js';

export interface RpcError {
  code: number;
  message: string;
  data?: string;
}

export type RpcOutcome = { status: Status; refusal?: Refusal } & ({ result: unknown } | { error: RpcError });

/** Asks someone untrusted for a call's result. */
export type AskUntrusted = (method: string, params: RpcParams) => Promise<unknown>;

export const INTERNAL_ERROR = -32603;

const querySchema = v.object({
  path: v.nullish(v.string(), ''),
  data: v.pipe(
    v.nullish(v.string(), ''),
    converted((hex) => fromHex(hex.replace(/^0x/i, '')), 'must be hex'),
  ),
  height: v.nullish(smallInteger(0), 0),
});

async function abciQuery(backend: Backend, params: RpcParams): Promise<Rated<unknown>> {
  const { path, data, height } = parseWith(querySchema, params, 'INVALID_REQUEST', 'Invalid params for abci_query');
  if (!path) throw new Malformed('no query path provided');
  const reply = await askAbciPath(backend, path, data, height || undefined);
  const neutral = { code: 0, log: '', info: '', index: '0', key: null, value: null, proofOps: null, codespace: '' };
  const own =
    'error' in reply
      ? { ...reply.error.abci, codespace: reply.codespace }
      : { value: reply.response.length > 0 ? toBase64(reply.response) : null };
  return { value: { response: { ...neutral, ...own, height: String(reply.height) } }, status: reply.status };
}

const eventsOfTx = (ours: Json, theirs: Json): boolean =>
  takeEvents(objectIn(ours.tx_result), objectIn(theirs.tx_result));

/** Takes what no hash covers from someone untrusted. Returns whether anything was taken. */
async function takeUnhashed(method: string, params: RpcParams, ours: Json, ask: AskUntrusted): Promise<boolean> {
  const theirs = async (name: string, asked: RpcParams): Promise<Json> =>
    objectIn(await ask(name, asked).catch(ignore));
  switch (method) {
    case 'tx':
    case 'broadcast_tx_commit': {
      const hash = toBase64(fromHex(String(ours.hash)));
      return takeEventsOfEach([ours], [await theirs('tx', { hash })], 'hash', eventsOfTx);
    }
    case 'tx_search':
      return takeEventsOfEach(ours.txs, (await theirs(method, params)).txs, 'hash', eventsOfTx);
    case 'block':
      return takeLastCommit(ours, await theirs(method, { height: objectIn(objectIn(ours.block).header).height }));
    case 'block_results':
      return takeBlockEvents(ours, await theirs(method, { height: ours.height }));
    default:
      return false;
  }
}

async function nodeStatus(backend: Backend, ask: AskUntrusted | undefined): Promise<Rated<unknown>> {
  const said = backend.options.fallback && ask?.('status', {}).catch(ignore);
  const { value, status } = await backend.rpc<Json>('status', {});
  return { value, status: takeOlderVersion(value, objectIn(await said)) ? 'partial' : status };
}

async function resultOf(
  backend: Backend,
  { method, params: read }: RpcRequest,
  ask: AskUntrusted | undefined,
): Promise<Rated<unknown>> {
  if (!isProvableMethod(method)) throw new Unprovable(`The method ${excerpt(method, 40)} cannot be proven.`);
  const params = read();
  if (method === 'abci_query') return abciQuery(backend, params);
  if (method === 'status') return nodeStatus(backend, ask);
  const { value, status } = await backend.rpc<Json>(method, params);
  // The provider's own endpoints have nothing to add to a block that it would hand on.
  const mayAdd = ask && status === 'proven' && !(method === 'block' && backend.asksOwnEndpoints);
  return { value, status: mayAdd && (await takeUnhashed(method, params, value, ask)) ? 'partial' : status };
}

export function refusedOutcome(error: unknown): RpcOutcome {
  const refusal = refusalOf(error);
  return { status: 'refused', refusal, error: { code: INTERNAL_ERROR, message: refusal.text, data: refusal.text } };
}

/** Rejects with `Unprovable` if the call is the fallback's, and with nothing else. */
export async function answerCall(
  backend: Backend,
  call: RpcRequest,
  ask: AskUntrusted | undefined,
): Promise<RpcOutcome> {
  if (!call.method)
    return { status: 'proven', error: { code: -32600, message: 'Invalid Request', data: 'it names no method' } };
  try {
    const { value, status } = await resultOf(backend, call, ask).catch(async (error) => {
      if (!(error instanceof Unprovable) || !backend.asksOwnEndpoints || !isNodesMethod(call.method)) throw error;
      return { value: await backend.rpcOnTrust(call.method, call.params()), status: 'unverified' as const };
    });
    return { status, result: value };
  } catch (error) {
    if (error instanceof Unprovable && backend.options.fallback) throw error;
    if (!isNodesMethod(call.method)) return { status: 'proven', error: { code: -32601, message: 'Method not found' } };
    if (isMalformed(error))
      return { status: 'proven', error: { code: -32602, message: 'Invalid params', data: error.message } };
    if (call.method !== 'tx' || !hasCode(error, 'NOT_FOUND')) return refusedOutcome(error);
    const data = `tx (${readHash(String(call.params().hash))}) not found`;
    return { status: 'unverified', error: { code: INTERNAL_ERROR, message: 'Internal error', data } };
  }
}
