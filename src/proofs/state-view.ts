import type { Lookup } from './ics23.js';

/** A chain's state at one height. Whatever `lookup` returns has been proven against a confirmed header. */
export interface StateView {
  lookup(store: string, key: Uint8Array): Promise<Lookup>;
}
