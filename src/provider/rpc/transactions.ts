/** The RPC's transaction methods. Events and logs are empty unless the dApp has opted in to unproven data. */
import * as v from 'valibot';
import { monotonicNow } from '../../base/async.js';
import { fromHex, toBase64 } from '../../base/bytes.js';
import type { RpcAnswer } from '../api.js';
import { checkResults } from '../block-bodies.js';
import { hashSchema } from '../chain-options.js';
import { isNotYetProvable, type ProvenTx, proveTx } from '../proven-tx.js';
import { NEXT_BLOCK_WAIT_MS, optionalHeight, paramsOf, type RpcCall, type RpcHandler } from './handler.js';
import { resultJson, txJson } from './tx-json.js';

/** An answer with events in it is not called verified, though the rest of it has been. */
export async function answerWithTx(
  call: RpcCall,
  hash: string,
  waitMs: number,
  shape: (proven: ProvenTx) => object,
): Promise<RpcAnswer> {
  const proven = await proveTx(call.session, { hash, waitMs, withUnproven: call.allowUnverified });
  const answer = await call.session.release(shape(proven), proven.next, proven.height);
  return proven.unproven ? { ...answer, verification: null } : answer;
}

export const tx: RpcHandler = (call) =>
  answerWithTx(call, paramsOf(call, v.object({ hash: hashSchema })).hash, NEXT_BLOCK_WAIT_MS, txJson);

/** CosmJS looks a transaction up by searching for its hash, and polls until the list is not empty. */
export const txSearch: RpcHandler = async (call) => {
  const { query } = paramsOf(call, v.object({ query: v.string() }));
  const [, quoted] = /^\s*tx\.hash\s*=\s*'([^']*)'\s*$/.exec(query) ?? [];
  if (quoted === undefined) return { unprovable: 'A tx_search by anything but tx.hash' };
  const { hash } = paramsOf({ ...call, params: { hash: quoted } }, v.object({ hash: hashSchema }));
  try {
    return await answerWithTx(call, hash, 0, (proven) => ({ txs: [txJson(proven)], total_count: '1' }));
  } catch (error) {
    if (!isNotYetProvable(error)) throw error;
    return { value: { txs: [], total_count: '0' }, verification: null };
  }
};

export const blockResults: RpcHandler = async (call) => {
  const { session } = call;
  const { height: asked } = paramsOf(call, v.object({ height: optionalHeight }));
  const next = await (asked
    ? session.client.awaitBlock(asked + 1, session.caller, monotonicNow() + NEXT_BLOCK_WAIT_MS)
    : session.block());
  const height = next.header.height - 1;
  const value = await session.ask(`prove the results of block ${height}`, async (rpc) => {
    const { results, raw } = await rpc.blockResults(height);
    checkResults(results, next);
    const neutral = { finalize_block_events: [], validator_updates: [], consensus_param_updates: null };
    const outputs = await Promise.all(
      results.map(({ unproven }) => (call.allowUnverified ? rpc.inPlainText(unproven) : undefined)),
    );
    const txs_results = results.map((result, index) => resultJson(result, outputs[index]));
    return {
      ...neutral,
      ...(call.allowUnverified && raw),
      height: String(height),
      txs_results,
      app_hash: toBase64(fromHex(next.header.appHash)),
    };
  });
  const answer = await session.release(value, next, height);
  return call.allowUnverified ? { ...answer, verification: null } : answer;
};
