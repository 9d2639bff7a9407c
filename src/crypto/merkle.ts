/** CometBFT's Merkle tree (RFC 6962): prefixes keep a leaf from passing for an inner node. */
import { sha256Of } from './sha256.js';

const LEAF = Uint8Array.of(0);
const INNER = Uint8Array.of(1);

const leafHash = (leaf: Uint8Array): Uint8Array => sha256Of(LEAF, leaf);
const innerHash = (left: Uint8Array, right: Uint8Array): Uint8Array => sha256Of(INNER, left, right);

/** The largest power of two below `count`. */
export function splitPoint(count: number): number {
  let split = 1;
  while (split * 2 < count) split *= 2;
  return split;
}

interface Subtree<T> {
  hash: Uint8Array;
  item?: T;
  left?: Subtree<T>;
  right?: Subtree<T>;
}

/**
 * Gives the root of one list after another, and hashes only the subtrees that differ from the last list's.
 * Items are compared by identity, so they must never be changed in place.
 */
export function merkleHasher<T extends object>(encode: (item: T) => Uint8Array): (items: readonly T[]) => Uint8Array {
  let last: Subtree<T> | undefined;
  function subtree(items: readonly T[], from: number, to: number, old?: Subtree<T>): Subtree<T> {
    if (to - from === 1) {
      const item = items[from] as T;
      return old?.item === item ? old : { hash: leafHash(encode(item)), item };
    }
    const middle = from + splitPoint(to - from);
    const left = subtree(items, from, middle, old?.left);
    const right = subtree(items, middle, to, old?.right);
    return old?.left === left && old.right === right ? old : { hash: innerHash(left.hash, right.hash), left, right };
  }
  return (items) => {
    last = items.length === 0 ? undefined : subtree(items, 0, items.length, last);
    return last?.hash ?? sha256Of();
  };
}

export const merkleRoot = (leaves: readonly Uint8Array[]): Uint8Array =>
  merkleHasher((leaf: Uint8Array) => leaf)(leaves);

export interface MerklePath {
  index: number;
  total: number;
  /** Sibling hashes, from the leaf up. */
  aunts: readonly Uint8Array[];
}

/**
 * The root that a leaf and its path lead to, or undefined if the path does not fit a tree of `total` leaves.
 * No hash covers `index` and `total`: the index is bound only if the caller knows the total from elsewhere.
 */
export function rootFromPath(leaf: Uint8Array, { index, total, aunts }: MerklePath): Uint8Array | undefined {
  if (index >= total) return undefined;
  if (total === 1) return aunts.length === 0 ? leafHash(leaf) : undefined;
  const sibling = aunts.at(-1);
  if (sibling?.length !== 32) return undefined;
  const split = splitPoint(total);
  const isLeft = index < split;
  const side = isLeft ? { index, total: split } : { index: index - split, total: total - split };
  const child = rootFromPath(leaf, { ...side, aunts: aunts.slice(0, -1) });
  return child && (isLeft ? innerHash(child, sibling) : innerHash(sibling, child));
}
