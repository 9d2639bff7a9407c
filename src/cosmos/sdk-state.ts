import type { StateView } from '../proofs/state-view.js';
import type { Profile } from './profiles.js';

/** The node's own form of a query that we answer from proofs. */
export interface NodeQuery<T> {
  path: string;
  request: Uint8Array;
  /**
   * Whether the node's response holds our values. Fields that a fork has added do not count. `response` is null where the
   * node says "not found". Throws if it cannot be read, which makes it no opinion.
   */
  agrees(ours: T, response: Uint8Array | null): boolean;
  /** It is about one account, whose owner may have just seen a transaction committed. */
  isPersonal?: boolean;
}

/** A chain's state at one height, as the SDK's modules are read from it. */
export interface SdkState extends StateView {
  profile: Profile;
  /** True only if it is proven. A node's "no such store" is not. */
  lacksStore(store: string): Promise<boolean>;
  /** Our answer, unless the nodes' own show that the chain means something else by the query. */
  seconded<T>(query: NodeQuery<T>, ours: Promise<T>): Promise<T>;
}
