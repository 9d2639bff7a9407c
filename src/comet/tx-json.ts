/** A proven transaction and its result, as CometBFT 0.38 spells them. */
import { toBase64 } from '../base/bytes.js';
import { txHash } from '../proofs/transactions.js';
import type { TxResult, UnprovenOutput } from '../rpc/replies.js';
import type { ProvenTx } from '../state/proven-tx.js';
import { withWasmEvents } from './wasm-events.js';

export function resultJson(result: TxResult, unproven?: UnprovenOutput): object {
  const { code, data, gasWanted, gasUsed } = result;
  const proven = {
    code,
    data: data.length > 0 ? toBase64(data) : null,
    gas_wanted: String(gasWanted),
    gas_used: String(gasUsed),
  };
  return { info: '', codespace: '', ...unproven, ...withWasmEvents(result, unproven), ...proven };
}

export const txJson = ({ tx, height, index, result, unproven }: Omit<ProvenTx, 'next'>): object => ({
  hash: txHash(tx),
  height: String(height),
  index,
  tx_result: resultJson(result, unproven),
  tx: toBase64(tx),
});
