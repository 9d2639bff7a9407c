import { hasCode } from '../base/errors.js';
import type { HashedHeader } from '../block/header.js';
import { walkBackwards } from '../light/hash-links.js';
import type { NodeRpc } from '../rpc/node-rpc.js';

/**
 * `top` and the headers below it, down to `lowest` or to the chain's first block, which is the one that names no parent.
 * A node also ends its list where it has pruned. That is only its word, so here it is an error and another node is asked.
 */
export async function headersDownTo(rpc: NodeRpc, top: HashedHeader, lowest: number): Promise<HashedHeader[]> {
  const linked = [top];
  let last = top;
  const isWhole = (): boolean => last.header.height <= lowest || last.header.lastBlockId.hash === '';
  async function extendTo(height: number): Promise<void> {
    for await (last of walkBackwards(rpc, last, height)) linked.push(last);
  }
  try {
    if (!isWhole()) await extendTo(lowest);
  } catch (error) {
    if (!hasCode(error, 'HEIGHT_UNAVAILABLE')) throw error;
    while (!isWhole()) await extendTo(last.header.height - 1);
  }
  return linked;
}
