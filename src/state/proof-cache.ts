/** The nodes of proofs that have led to a confirmed app hash, by their own hashes. It adds no trust: see partial-tree.ts. */

import { Lru } from '../base/lru.js';
import type { Hex } from '../block/header.js';
import type { Evaluated } from '../proofs/multistore.js';
import type { NodeId, TreeNode } from '../proofs/partial-tree.js';

/** What a node costs beside its key and value: its entry in the map, its object, and three hashes. */
const NODE_BYTES = 300;
const KEPT_ROOTS = 1000;

export class ProofCache {
  readonly #nodes: Lru<NodeId, TreeNode>;
  readonly #roots = new Lru<string, NodeId>(KEPT_ROOTS);
  readonly #lists = new Lru<string, NodeId>(KEPT_ROOTS);

  constructor(bytes: number) {
    this.#nodes = new Lru(bytes);
  }

  add(store: string, { appHash, storeRoot, nodes }: Evaluated): void {
    this.#roots.set(`${appHash}/${store}`, storeRoot);
    for (const [id, node] of nodes)
      if (!this.#nodes.get(id))
        this.#nodes.set(id, node, NODE_BYTES + ('key' in node ? node.key.length + node.value.length : 0));
  }

  node(id: NodeId): TreeNode | undefined {
    return this.#nodes.get(id);
  }

  rootOf(appHash: Hex, store: string): NodeId | undefined {
    return this.#roots.get(`${appHash}/${store}`);
  }

  /** The store's root when a list was last read. It serves only to guess where the list has changed. */
  lastRootOf(list: string): NodeId | undefined {
    return this.#lists.get(list);
  }

  noteRootOf(list: string, root: NodeId): void {
    this.#lists.set(list, root);
  }
}
