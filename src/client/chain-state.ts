/** One chain's parts and what is known of it, shared by the code that extends trust and the code that reports on it. */
import { ignore, monotonicNow, SharedRuns } from '../base/async.js';
import { Lru } from '../base/lru.js';
import type { LightBlock } from '../block/light-block.js';
import type { Fetch } from '../rpc/http.js';
import type { NodeRpc } from '../rpc/node-rpc.js';
import type { LightStore } from '../store/light-store.js';
import { BlockSource, type ValidatorSets } from './block-source.js';
import type { ChainConfig } from './chain-config.js';
import { type ChainNotes, haltError, openNotes } from './chain-notes.js';
import { expiryOf, skewOf } from './clock-checks.js';
import { type Confirmed, ConfirmedBlocks } from './confirmed-blocks.js';
import { hearBanned } from './detector/audit.js';
import { Disputes } from './detector/disputes.js';
import { CLIENT, EndpointPool } from './endpoint-pool.js';
import type { Progress, Segment } from './trail.js';
import { fetchRoot } from './trust-root.js';

export interface ChainParts {
  config: ChainConfig;
  store: LightStore;
  fetch: Fetch;
  /** Nanoseconds since 1970. */
  now(): bigint;
  signal: AbortSignal;
  /** Called when anything that the chain's status shows may have changed. */
  onChange(): void;
}

const CACHED_VALIDATORS = 4000;
/** Notes are flushed to disk, which is too much to do for a picture at every block. */
const SAVE_TRAIL_EVERY_MS = 30_000;

export class ChainState {
  readonly config: ChainConfig;
  readonly now: () => bigint;
  readonly signal: AbortSignal;
  readonly onChange: () => void;
  readonly pool: EndpointPool;
  readonly blocks: ConfirmedBlocks;
  readonly disputes: Disputes = new Disputes(this);
  notes: ChainNotes | undefined;
  progress: Progress | undefined;

  readonly #store: LightStore;
  readonly #sets: ValidatorSets = new Lru(CACHED_VALIDATORS);
  readonly #startUp = new SharedRuns<'open' | 'root', void>();
  #isOpen = false;
  #trailSavedAt = Number.NEGATIVE_INFINITY;

  constructor({ config, store, fetch, now, signal, onChange }: ChainParts) {
    this.config = config;
    this.now = now;
    this.signal = signal;
    this.onChange = onChange;
    this.#store = store;
    this.blocks = new ConfirmedBlocks(store, config.root.height);
    this.pool = new EndpointPool({
      chainId: config.chainId,
      urls: config.endpoints,
      fetch,
      signal,
      onBan: (endpoint, error) => {
        hearBanned(this, endpoint, error);
        this.saveBans().catch(ignore);
      },
    });
  }

  /** Reads what earlier runs stored. No endpoint is contacted. */
  async open(): Promise<void> {
    this.signal.throwIfAborted();
    if (this.#isOpen) return;
    await this.#startUp.share('open', async () => {
      this.notes = await openNotes(this.#store, this.config);
      for (const endpoint of this.pool.endpoints) endpoint.ban = this.notes.bans[endpoint.origin];
      await this.blocks.load();
      // An examination may have been cut short before it could withdraw anything.
      if (!this.notes.halt) for (const origin of this.disputes.open.keys()) await this.disputes.uphold(origin);
      this.#hold(this.blocks.latest);
      this.#isOpen = true;
    });
  }

  /** The block that trust rests on, which at first is the root. Throws if the chain can answer nothing. */
  async trusted(): Promise<Confirmed> {
    await this.open();
    if ((this.blocks.latest?.header.height ?? 0) < this.config.root.height)
      await this.#startUp.share('root', () => this.#loadRoot());
    this.assertTrusted();
    return this.blocks.latest as Confirmed;
  }

  assertTrusted(): void {
    this.signal.throwIfAborted();
    if (this.notes?.halt) throw haltError(this.config.chainId, this.notes.halt);
    const { latest } = this.blocks;
    const problem = latest && (expiryOf(latest, this.config, this.now()) ?? skewOf(latest, this.config, this.now()));
    if (problem) throw problem;
  }

  source(rpc: NodeRpc): BlockSource {
    return new BlockSource(rpc, this.#sets);
  }

  /** `assertStanding` is a `disputes.watch()` from before the work that led to this block. */
  async confirm(block: LightBlock, witnesses: number, assertStanding: (height: number) => void): Promise<Confirmed> {
    this.signal.throwIfAborted();
    const nextValidators = block.nextValidators ?? this.#sets.get(block.header.nextValidatorsHash);
    const confirmed = await this.blocks.add({ ...block, nextValidators }, witnesses, assertStanding);
    this.onChange();
    return confirmed;
  }

  async note(change: Partial<ChainNotes>): Promise<void> {
    this.signal.throwIfAborted();
    this.notes = { ...(this.notes as ChainNotes), ...change };
    this.onChange();
    await this.#store.writeNotes(this.notes);
  }

  noteTrail(trail: Segment[]): void {
    this.notes = { ...(this.notes as ChainNotes), trail };
    if (monotonicNow() - this.#trailSavedAt < SAVE_TRAIL_EVERY_MS) return;
    this.#trailSavedAt = monotonicNow();
    this.note({}).catch(ignore);
  }

  saveBans(): Promise<void> {
    return this.note({
      bans: Object.fromEntries(this.pool.endpoints.flatMap(({ origin, ban }) => (ban ? [[origin, ban]] : []))),
    });
  }

  async #loadRoot(): Promise<void> {
    const goal = `fetch the trust root of ${this.config.chainId}`;
    const root = await this.pool.run(goal, CLIENT, (rpc) => fetchRoot(rpc, this.config, this.now));
    this.#hold(root);
    await this.confirm(root, 0, ignore);
  }

  #hold(block: LightBlock | undefined): void {
    const set = block?.nextValidators;
    if (set) this.#sets.set(set.hash, set, set.validators.length);
  }
}
