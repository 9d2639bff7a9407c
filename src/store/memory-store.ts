import type { LightBlock } from '../block/light-block.js';
import type { BlockState, LightStore, Store, StoredBlock } from './light-store.js';

const isVerified = (state: BlockState): boolean => state === 'verified' || state === 'confirmed';

export class MemoryLightStore implements LightStore {
  readonly #blocks = new Map<number, StoredBlock>();
  /** Kept up to date because VerifyToTarget asks at every step, and a run may hold thousands of blocks. */
  #latestVerified = 0;
  #notes: unknown;

  async get(height: number): Promise<StoredBlock | undefined> {
    return this.#blocks.get(height);
  }

  async latestVerified(): Promise<LightBlock | undefined> {
    return this.#blocks.get(this.#latestVerified)?.block;
  }

  async update(block: LightBlock, state: BlockState, witnesses?: number): Promise<void> {
    const { height } = block.header;
    this.#blocks.set(height, { block, state, ...(witnesses !== undefined && { witnesses }) });
    if (isVerified(state)) this.#latestVerified = Math.max(this.#latestVerified, height);
    else if (height === this.#latestVerified) this.#findLatestVerified();
  }

  async heights(state: BlockState): Promise<number[]> {
    return this.#heightsWhere((found) => found === state);
  }

  async remove(heights: readonly number[]): Promise<void> {
    for (const height of heights) this.#blocks.delete(height);
    this.#findLatestVerified();
  }

  async readNotes(): Promise<unknown> {
    return structuredClone(this.#notes);
  }

  async writeNotes(notes: unknown): Promise<void> {
    this.#notes = structuredClone(notes);
  }

  async clear(): Promise<void> {
    this.#notes = undefined;
    await this.remove([...this.#blocks.keys()]);
  }

  #heightsWhere(matches: (state: BlockState) => boolean): number[] {
    const heights: number[] = [];
    for (const [height, { state }] of this.#blocks) if (matches(state)) heights.push(height);
    return heights.sort((a, b) => a - b);
  }

  #findLatestVerified(): void {
    this.#latestVerified = this.#heightsWhere(isVerified).at(-1) ?? 0;
  }
}

/**
 * A store that lasts as long as the object does. It is the default.
 *
 * @example
 * const store = createMemoryStore(); // pass it to a second provider to go on where the first stopped
 */
export function createMemoryStore(): Store {
  const chains = new Map<string, LightStore>();
  return {
    chain(chainId) {
      const store = chains.get(chainId) ?? new MemoryLightStore();
      chains.set(chainId, store);
      return store;
    },
  };
}
