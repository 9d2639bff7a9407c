import type { Lookup } from './ics23.js';

/** A chain's state at one height. */
export interface StateView {
  /** Whatever this returns has been proven against a confirmed header. */
  lookup(store: string, key: Uint8Array): Promise<Lookup>;
  /** The keys that a node claims are under a prefix, ascending. Unproven, and perhaps of another height. Never rejects. */
  hintKeys(store: string, prefix: Uint8Array): Promise<Uint8Array[]>;
}
