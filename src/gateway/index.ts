/** One function that turns an HTTP request for a Cosmos node into a response from proofs. */

import * as v from 'valibot';
import { deferred, onAbort } from '../base/async.js';
import { utf8 } from '../base/bytes.js';
import { excerpt, parseWith } from '../base/schema.js';
import { Unprovable } from '../cosmos/query-errors.js';
import type { Provider } from '../provider/api.js';
import { parseJson } from '../rpc/http.js';
import type { GatewayOptions } from './backend.js';
import { Backend } from './backend.js';
import type { Incoming } from './incoming.js';
import { readIncoming } from './incoming.js';
import { labelled } from './outcome.js';
import { passOn } from './pass-on.js';
import { refuseInRest, serveRest } from './rest.js';
import { matchRoute, segmentsOf } from './routes.js';
import { rpcFailure, serveRpc } from './rpc.js';
import { readRpcBody, readRpcUri } from './rpc-request.js';

export type { GatewayOptions, SmartQuery } from './backend.js';
export { GATEWAY_LIMITS } from './incoming.js';
export { type Report, STATUS_HEADER, type Status } from './outcome.js';

export type Gateway = (input: RequestInfo | URL, init?: RequestInit) => Promise<Response>;

const optionsSchema = v.strictObject({
  chainId: v.string(),
  fallback: v.optional(v.function()),
  allowUnverified: v.optional(v.boolean()),
  addressPrefix: v.optional(v.string()),
  smartQuery: v.optional(v.function()),
  onAnswer: v.optional(v.function()),
});

/** Undefined if the text is not JSON, or nests deeper than any call does. */
function parsed(body: string): unknown {
  try {
    return parseJson(utf8(body));
  } catch {
    return undefined;
  }
}

async function serve(backend: Backend, request: Request): Promise<Response> {
  let incoming: Incoming;
  try {
    incoming = await readIncoming(request);
  } catch (error) {
    return refuseInRest(backend, '', error);
  }
  const { verb, url, params, body } = incoming;
  if (verb === 'OPTIONS')
    return (await passOn(backend, incoming, [])) ?? labelled(new Response(null, { status: 204 }), 'proven');

  const segments = segmentsOf(url.pathname);
  const route = matchRoute(verb === 'HEAD' ? 'GET' : verb, segments);
  if (route) return serveRest(backend, incoming, route);
  const json = parsed(body);
  const exchange = readRpcBody(json) ?? readRpcUri(segments, params);
  if (exchange) return serveRpc(backend, incoming, exchange);

  // A node's parser may accept what ours does not, so whatever looks like a call is never sent on.
  const isBrokenRpc =
    json === undefined && body.trim() !== '' && (!backend.options.fallback || /jsonrpc|method/i.test(body));
  if (isBrokenRpc) return rpcFailure(-32700, 'Parse error. Invalid JSON', 'the body is not JSON');
  const unknown = new Unprovable(`No proofs answer ${verb} ${excerpt(url.pathname, 120)}.`);
  const isRest = segments.some((segment) => /^v\d+((alpha|beta)\d+)?$/.test(segment));
  const name = isRest ? excerpt(url.pathname, 120) : '';
  return (await passOn(backend, incoming, [name])) ?? refuseInRest(backend, name, unknown);
}

/**
 * A `fetch` that answers the SDK's REST and CometBFT's RPC from proofs. It goes by a request's shape, and ignores its host
 * and any prefix of its path. The header `Tenderlight-Status` says how far each response is proven.
 *
 * @example
 * const gateway = createGateway(provider, { chainId: 'cosmoshub-4' });
 * const { balances } = await (await gateway(`https://any.host/cosmos/bank/v1beta1/balances/${address}`)).json();
 */
export function createGateway(provider: Pick<Provider, 'request'>, options: GatewayOptions): Gateway {
  parseWith(optionsSchema, options, 'INVALID_REQUEST', 'Invalid gateway options');
  const backend = new Backend(provider, options);

  return async (input, init) => {
    const request = new Request(input, init);
    const { signal } = request;
    signal.throwIfAborted();
    const aborted = deferred<never>();
    const takeOff = onAbort(signal, () => aborted.reject(signal.reason));
    const response = await Promise.race([serve(backend, request), aborted.promise]).finally(takeOff);
    return request.method === 'HEAD' ? new Response(null, response) : response;
  };
}
