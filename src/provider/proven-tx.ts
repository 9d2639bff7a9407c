/** Finds a transaction, and proves it by its block and its result by the next. */
import { inBackground, monotonicNow } from '../base/async.js';
import { fromHex } from '../base/bytes.js';
import { hasCode, TenderlightError } from '../base/errors.js';
import type { Confirmed } from '../client/confirmed-blocks.js';
import { PoolError } from '../client/endpoint-pool.js';
import { isTxAt, txHash } from '../proofs/transactions.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import type { NodeRpc } from '../rpc/node-rpc.js';
import type { TxResult, UnprovenOutput } from '../rpc/replies.js';
import { checkResults, provenTxs } from './block-bodies.js';
import type { Session } from './session.js';

export interface ProvenTx {
  tx: Uint8Array;
  height: number;
  index: number;
  result: TxResult;
  /** The block after the transaction's, which proves the result. */
  next: Confirmed;
  /** The endpoint's word for what no hash covers, if that was asked for. */
  unproven?: UnprovenOutput;
}

export interface TxQuery {
  hash: string;
  /** How long to wait for the block after the transaction's. */
  waitMs: number;
  withUnproven?: boolean;
}

/** No endpoint knows the transaction, or the block that would prove its result is not confirmed yet. */
export function isNotYetProvable(error: unknown): boolean {
  return (
    hasCode(error, 'NOT_FOUND') || (error instanceof PoolError && error.failures[0]?.facts.missing === 'next-block')
  );
}

/** The height is one endpoint's word, so if that block cannot be had, the next endpoint gets its turn. */
async function blocksAround(
  { client, caller }: Session,
  height: number,
  deadline: number,
): Promise<[Confirmed, Confirmed]> {
  try {
    const next = await client.awaitBlock(height + 1, caller, deadline);
    return [await client.blockAt(height, caller), next];
  } catch (error) {
    if (!hasCode(error, 'HEIGHT_UNAVAILABLE', 'NO_WITNESS', 'LIMIT_EXCEEDED')) throw error;
    const isPending = height >= (client.state.blocks.latest?.header.height ?? 0);
    const message = `it has the transaction in block ${height}, whose result takes block ${height + 1} to prove. ${error.message.replace(/\.$/, '')}`;
    throw new EndpointError(error.code, 'lacks', message, isPending ? { missing: 'next-block' } : {});
  }
}

async function proveFrom(session: Session, rpc: NodeRpc, query: TxQuery, deadline: number): Promise<ProvenTx> {
  const { tx, height, path, unproven } = await rpc.tx(fromHex(query.hash));
  const lie = (what: string): EndpointError => new EndpointError('INVALID_PROOF', 'lied', what);
  if (txHash(tx) !== query.hash) throw lie('it sent another transaction than the one asked for');

  const fetchingResults = inBackground(rpc.blockResults(height));
  const [block, next] = await blocksAround(session, height, deadline);
  const { results } = await fetchingResults;

  // Without a path that holds, the whole block decides. It also tells a lie from a chain that hashes its blocks another way.
  const holds = path && isTxAt(tx, path, block.header.dataHash, results.length);
  const index = holds
    ? path.index
    : (await provenTxs(session, rpc, block)).findIndex((other) => txHash(other) === query.hash);
  checkResults(results, next);
  if (index < 0) throw lie(`the transaction is not in block ${height}, where it said`);
  if (path && !holds)
    throw lie(
      `its proof puts the transaction at ${path.index} of ${path.total}, and it is at ${index} of ${results.length}`,
    );
  const result = results[index];
  if (!result) throw new EndpointError('UNVERIFIABLE', 'lacks', `block ${height} has fewer results than transactions`);
  return {
    tx,
    height,
    index,
    result,
    next,
    unproven: query.withUnproven ? await rpc.inPlainText(unproven) : undefined,
  };
}

export async function proveTx(session: Session, query: TxQuery): Promise<ProvenTx> {
  const deadline = monotonicNow() + query.waitMs;
  try {
    return await session.ask(`prove transaction ${query.hash}`, (rpc) => proveFrom(session, rpc, query, deadline));
  } catch (error) {
    if (!hasCode(error, 'NOT_FOUND')) throw error;
    throw new TenderlightError(
      'NOT_FOUND',
      `${error.message} That is only the endpoints' word: that a transaction does not exist cannot be proven.`,
    );
  }
}
