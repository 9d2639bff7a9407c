import type { LightBlock } from '../block/light-block.js';

/** A block that may answer a query or start a run. */
export interface Confirmed extends LightBlock {
  witnesses: number;
  /** The origins that stood behind it. They are not stored. */
  backers?: readonly string[];
}

/** Our story of the chain, which the witnesses' are held against. */
export interface Story {
  /** The highest block, which trust rests on. */
  readonly latest: Confirmed | undefined;
  at(height: number): Promise<Confirmed | undefined>;
  below(height: number): Promise<Confirmed | undefined>;
  above(height: number): Promise<Confirmed | undefined>;
  heightAbove(height: number): number | undefined;
  /** Takes back the blocks strictly between two heights. */
  withdraw(above: number, below: number): Promise<void>;
}

/** The primary is among the backers, and is no witness. */
export const backedBy = (block: LightBlock, backers: readonly string[]): Confirmed => ({
  ...block,
  backers,
  witnesses: Math.max(0, backers.length - 1),
});
