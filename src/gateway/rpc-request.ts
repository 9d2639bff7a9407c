/** Reads CometBFT's RPC, in a URL or in JSON. Like Go's decoder, it takes the envelope's names in any case, and the last of two. */

import { fromHex, fromUtf8, toBase64, toHex, utf8 } from '../base/bytes.js';
import { messageOf } from '../base/errors.js';
import { objectIn } from '../base/json.js';
import { excerpt } from '../base/schema.js';
import type { RpcParams } from './backend.js';
import { Malformed } from './outcome.js';
import { folded } from './routes.js';

/** The methods that proofs answer, with their params in order. */
const PROVABLE: Record<string, string[]> = {
  status: [],
  header: ['height'],
  block: ['height'],
  block_results: ['height'],
  blockchain: ['minHeight', 'maxHeight'],
  commit: ['height'],
  validators: ['height', 'page', 'per_page'],
  abci_query: ['path', 'data', 'height', 'prove'],
  tx: ['hash', 'prove'],
  tx_search: ['query', 'prove', 'page', 'per_page', 'order_by'],
  broadcast_tx_async: ['tx'],
  broadcast_tx_sync: ['tx'],
  broadcast_tx_commit: ['tx'],
};
const OTHERS =
  `abci_info block_by_hash block_search broadcast_evidence check_tx consensus_params consensus_state dump_consensus_state genesis
  genesis_chunked header_by_hash health net_info num_unconfirmed_txs subscribe unconfirmed_txs unsubscribe unsubscribe_all`.split(
    /\s+/,
  );

export const isProvableMethod = (method: string): boolean => Object.hasOwn(PROVABLE, method);
export const isNodesMethod = (method: string): boolean => isProvableMethod(method) || OTHERS.includes(method);

export interface RpcRequest {
  id: unknown;
  /** Empty where the request names none. */
  method: string;
  /** By name, spelled as in a POST. Throws `Malformed`. */
  params(): RpcParams;
  /** As it stood in the body. */
  original?: unknown;
}

export interface RpcExchange {
  calls: RpcRequest[];
  form: 'uri' | 'single' | 'batch';
}

const memberOf = (json: object, name: string): unknown =>
  Object.entries(json).findLast(([key]) => key.toLowerCase() === name)?.[1];

function byName(method: string, params: unknown): RpcParams {
  if (params === undefined || params === null) return {};
  if (typeof params !== 'object') throw new Malformed('params must be an object or an array');
  if (!Array.isArray(params)) return params as RpcParams;
  const names = isProvableMethod(method) ? (PROVABLE[method] as string[]) : [];
  if (params.length > names.length) throw new Malformed(`expected ${names.length} parameters, got ${params.length}`);
  return Object.fromEntries(params.map((value, index) => [names[index], value]));
}

function readCall(original: unknown): RpcRequest {
  const json = objectIn(original);
  const named = memberOf(json, 'method');
  const method = typeof named === 'string' ? folded(named) : '';
  return { id: memberOf(json, 'id') ?? null, method, params: () => byName(method, memberOf(json, 'params')), original };
}

/** Undefined if the JSON is not JSON-RPC. */
export function readRpcBody(json: unknown): RpcExchange | undefined {
  const calls = [json].flat().map(readCall);
  const isRpc = calls.some(({ method, original }) => method || memberOf(objectIn(original), 'jsonrpc'));
  return isRpc ? { calls, form: Array.isArray(json) ? 'batch' : 'single' } : undefined;
}

/** In a URL, text is quoted and bytes are `0x` and hex. */
function readUriValue(name: string, text: string): unknown {
  const isHex = /^0x/i.test(text);
  const bare = /^".*"$/s.test(text) ? String(JSON.parse(text)) : text;
  const bytes = (): Uint8Array => (isHex ? fromHex(text.slice(2)) : utf8(bare));
  if (name === 'data') return isHex || bare !== text ? toHex(bytes()) : text;
  if (name === 'tx') return toBase64(bytes());
  if (name === 'prove') return bare === 'true';
  return isHex && name !== 'hash' ? fromUtf8(bytes()) : bare;
}

/** Undefined unless the path ends in a method's name. A REST route that we lack may do so too, and has a version in it. */
export function readRpcUri(segments: readonly string[], query: URLSearchParams): RpcExchange | undefined {
  const names = segments.filter(Boolean).map(folded);
  const method = names.at(-1) ?? '';
  if (!isNodesMethod(method) || names.some((name) => /^v\d+(alpha|beta)\d+$/.test(name))) return undefined;
  function params(): RpcParams {
    try {
      const given = [...new Set(query.keys())].filter((name) => query.get(name));
      return Object.fromEntries(given.map((name) => [name, readUriValue(name, query.get(name) as string)]));
    } catch (error) {
      throw new Malformed(`error converting http params to arguments: ${excerpt(messageOf(error))}`);
    }
  }
  return { calls: [{ id: -1, method, params }], form: 'uri' };
}
