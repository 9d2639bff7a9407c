/** The `rpc` method: CometBFT's JSON-RPC, answered from proofs. Nothing outside this table reaches an endpoint. */

import * as v from 'valibot';
import { TenderlightError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { excerpt } from '../base/schema.js';
import { withPlainEvents } from '../rpc/events.js';
import type { RpcAnswer } from '../state/verified.js';
import { abciQuery } from './abci-query.js';
import * as blocks from './blocks.js';
import { broadcast, broadcastAndWait } from './broadcast.js';
import type { RpcCall, RpcHandler } from './handler.js';
import { blockResults, tx, txSearch } from './transactions.js';

const unprovable: RpcHandler = async ({ method }) => ({ unprovable: `The method ${method}` });

const HANDLERS: Record<string, RpcHandler> = {
  ...blocks,
  abci_query: abciQuery,
  block_results: blockResults,
  tx,
  tx_search: txSearch,
  broadcast_tx_async: broadcast,
  broadcast_tx_sync: broadcast,
  broadcast_tx_commit: broadcastAndWait,
  abci_info: unprovable,
  block_by_hash: unprovable,
  block_search: unprovable,
  consensus_params: unprovable,
  header_by_hash: unprovable,
  health: unprovable,
  num_unconfirmed_txs: unprovable,
};

export async function answerRpc(call: RpcCall, tellUnprovable: boolean): Promise<RpcAnswer> {
  const { session, method, params, allowUnverified } = call;
  const handler = Object.hasOwn(HANDLERS, method) && HANDLERS[method];
  if (!handler) {
    throw new TenderlightError(
      'INVALID_REQUEST',
      `Invalid rpc request: \`method\` "${excerpt(method, 40)}" is not one of ${Object.keys(HANDLERS).join(', ')}`,
    );
  }
  const answer = await handler(call);
  if (!('unprovable' in answer)) return answer;
  if (!allowUnverified) {
    if (tellUnprovable)
      return { value: null, verification: null, unprovable: `${answer.unprovable} cannot be proven.` };
    throw new TenderlightError(
      'UNVERIFIABLE',
      `${answer.unprovable} cannot be proven. Pass allowUnverified to take the endpoint's word for it.`,
    );
  }
  const asked = { method, params, maxBytes: LIMITS.replyBytes };
  return {
    value: await session.ask(`call ${method}`, async (rpc) =>
      withPlainEvents(rpc, await rpc.call(asked, v.unknown(), 'UNAVAILABLE')),
    ),
    verification: null,
  };
}
