/** A block's transactions and results, checked against confirmed headers. */
import type { Confirmed } from '../client/confirmed-blocks.js';
import { dataHashOf, resultsHashOf } from '../proofs/transactions.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import type { NodeRpc } from '../rpc/node-rpc.js';
import type { TxResult } from '../rpc/replies.js';
import type { Session } from './session.js';

const EMPTY_TREE = dataHashOf([]);

/** Only where `data_hash` is a tree of transactions does an empty block have the empty tree's hash. */
async function isKnownToHashTxs({ client }: Session, block: Confirmed): Promise<boolean> {
  const { blocks, config } = client.state;
  const near = [block, blocks.latest, await blocks.above(block.header.height), await blocks.at(config.root.height)];
  return near.some((other) => other?.header.dataHash === EMPTY_TREE);
}

export async function provenTxs(session: Session, rpc: NodeRpc, block: Confirmed): Promise<Uint8Array[]> {
  const { height, dataHash } = block.header;
  if (dataHash === EMPTY_TREE) return [];
  const { txs, isDataSquare } = await rpc.blockTxs(height);
  if (dataHashOf(txs) === dataHash) return txs;

  const mismatch = `its transactions of block ${height} do not hash to the header's data_hash`;
  if (!isDataSquare && (await isKnownToHashTxs(session, block)))
    throw new EndpointError('INVALID_PROOF', 'lied', mismatch, { against: height });
  const why = 'either this chain hashes its blocks another way, as Celestia does, or the endpoint has altered them';
  throw new EndpointError('UNVERIFIABLE', 'lacks', `${mismatch}; ${why}`);
}

export function checkResults(results: readonly TxResult[], next: Confirmed): void {
  if (resultsHashOf(results) === next.header.lastResultsHash) return;
  throw new EndpointError(
    'INVALID_PROOF',
    'lied',
    `its results of block ${next.header.height - 1} do not hash to the next header's last_results_hash`,
    { against: next.header.height },
  );
}
