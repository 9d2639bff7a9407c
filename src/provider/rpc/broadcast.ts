/** Broadcasts. A node's yes or no cannot be proven; the hash is ours, so a node cannot point the dApp at another transaction. */
import * as v from 'valibot';
import { monotonicNow, sleep } from '../../base/async.js';
import { base64Bytes } from '../../base/schema.js';
import { txHash } from '../../proofs/transactions.js';
import { isNotYetProvable } from '../proven-tx.js';
import { runRequest } from '../run-request.js';
import { NEXT_BLOCK_WAIT_MS, paramsOf, type RpcCall, type RpcHandler } from './handler.js';
import { answerWithTx } from './transactions.js';
import { resultJson } from './tx-json.js';

const INCLUSION_WAIT_MS = 60_000;
const INCLUSION_POLL_MS = 1000;

const txSchema = v.object({
  tx: v.pipe(
    base64Bytes,
    v.check((bytes) => bytes.length > 0, 'must not be empty'),
  ),
});

async function send(
  call: RpcCall,
): Promise<{ hash: string; code: number; log: string; codespace: string; data: string }> {
  const { tx } = paramsOf(call, txSchema);
  const method = call.method === 'broadcast_tx_async' ? call.method : 'broadcast_tx_sync';
  call.session.hasActed = true;
  return call.session.ask(
    "broadcast the transaction (what follows is the endpoints' word, and unproven)",
    async (rpc, { host }) => {
      const { code, log, codespace } = await rpc.broadcast(method, tx);
      const refusal = {
        code,
        codespace,
        log: `Refused by ${host} (unproven: the transaction may still be included): ${log}`,
      };
      return { hash: txHash(tx), data: '', ...(code === 0 ? { code, codespace: '', log: '' } : refusal) };
    },
  );
}

export const broadcast: RpcHandler = async (call) => ({ value: await send(call), verification: null });

export const broadcastAndWait: RpcHandler = async (call) => {
  const { hash, ...check_tx } = await send(call);
  if (check_tx.code !== 0) return { value: { hash, height: '0', check_tx }, verification: null };
  for (
    const deadline = monotonicNow() + INCLUSION_WAIT_MS;
    ;
    await sleep(INCLUSION_POLL_MS, call.session.client.state.signal)
  ) {
    try {
      // Each look is a request of its own, which may be run again where the broadcast may not.
      return await runRequest(call.session, call.session.caller, (session) =>
        answerWithTx({ ...call, session }, hash, NEXT_BLOCK_WAIT_MS, ({ height, result, unproven }) => {
          return { hash, height: String(height), check_tx, tx_result: resultJson(result, unproven) };
        }),
      );
    } catch (error) {
      if (!isNotYetProvable(error) || monotonicNow() > deadline) throw error;
    }
  }
};
