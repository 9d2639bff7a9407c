import type { Task } from '../endpoints/pool.js';
import type { StateView } from '../proofs/state-view.js';
import type { NodeQuery } from '../state/opinions.js';
import type { Profile } from './profiles.js';

/** A chain's state at one height, as the SDK's modules are read from it. */
export interface SdkState extends StateView {
  chainId: string;
  height: number;
  profile: Profile;
  /** Of the block that made this state, which is the one before the block that proves it. In nanoseconds. */
  time(): Promise<bigint>;
  /** For what is not in the store. The task must check what it gets. */
  askEndpoints<T>(goal: string, task: Task<T>): Promise<T>;
  /** True only if it is proven. A node's "no such store" is not. */
  lacksStore(store: string): Promise<boolean>;
  /** Our answer, unless the nodes' own show that the chain means something else by the query. */
  seconded<T>(query: NodeQuery<T>, ours: Promise<T>): Promise<T>;
}
