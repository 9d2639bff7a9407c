/** A node proves no store's absence. The proofs of its two neighbours do, if we can guess their names. */
import type { Hex } from '../block/header.js';
import { showNoStore } from '../proofs/multistore.js';
import type { NodeRpc } from '../rpc/node-rpc.js';

/** Those that stand near `params`, `staking` and `upgrade`, the stores that a chain may do without. */
const LIKELY_NEIGHBOURS = 'acc authz bank gov ibc icahost mint params slashing staking transfer upgrade wasm'.split(
  ' ',
);
const ANY_KEY = Uint8Array.of(0);

export async function provesNoStore(rpc: NodeRpc, store: string, height: number, appHash: Hex): Promise<boolean> {
  const others = LIKELY_NEIGHBOURS.filter((name) => name !== store);
  const replies = await Promise.allSettled(others.map((name) => rpc.storeProof(name, ANY_KEY, height)));
  const storeOps = replies.flatMap((reply) => (reply.status === 'fulfilled' ? reply.value.ops.slice(1, 2) : []));
  return showNoStore(store, storeOps, appHash);
}
