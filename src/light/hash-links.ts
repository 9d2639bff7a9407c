/** Reaches a lower block by the hash that each header holds of the one before. No signature, clock or witness is involved. */
import { inBackground } from '../base/async.js';
import { BLOCK_PROTOCOL, type HashedHeader } from '../block/header.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import { HEADERS_PER_CALL, type NodeRpc } from '../rpc/node-rpc.js';

const CALLS_AT_ONCE = 20;

export const isParent = ({ hash, header }: HashedHeader, { header: child }: HashedHeader): boolean =>
  hash === child.lastBlockId.hash && header.time < child.time && header.version.block === BLOCK_PROTOCOL;

export function checkLink(parent: HashedHeader, child: HashedHeader): void {
  if (isParent(parent, child)) return;
  throw new EndpointError(
    'INVALID_BLOCK',
    'lied',
    `its block ${parent.header.height} is not the parent of block ${child.header.height}`,
  );
}

/** The headers below `anchor`, down to the target, each after its link is checked. */
export async function* walkBackwards(
  rpc: NodeRpc,
  anchor: HashedHeader,
  targetHeight: number,
): AsyncGenerator<HashedHeader> {
  let child = anchor;
  while (child.header.height > targetHeight) {
    const calls: Promise<HashedHeader[]>[] = [];
    for (
      let top = child.header.height - 1;
      top >= targetHeight && calls.length < CALLS_AT_ONCE;
      top -= HEADERS_PER_CALL
    ) {
      calls.push(inBackground(rpc.headers(Math.max(targetHeight, top - HEADERS_PER_CALL + 1), top)));
    }
    for (const call of calls) {
      for (const parent of await call) {
        checkLink(parent, child);
        child = parent;
        yield parent;
      }
    }
  }
}

/** The header that was hash-linked is the one returned; the target is never fetched a second time. */
export async function linkBackwards(rpc: NodeRpc, anchor: HashedHeader, targetHeight: number): Promise<HashedHeader> {
  let lowest = anchor;
  for await (const parent of walkBackwards(rpc, anchor, targetHeight)) lowest = parent;
  return lowest;
}
