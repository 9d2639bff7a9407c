/** Holds a chain's standing, and carries out what the rules decide: storing it, taking blocks back, waiting and refusing. */

import { deferred, ignore } from '../base/async.js';
import { TenderlightError } from '../base/errors.js';
import type { Attack, Dissent, WitnessRecords } from './records.js';
import * as rules from './standing.js';
import type { Story } from './story.js';

export interface DocketParts {
  chainId: string;
  origins: readonly string[];
  story: Pick<Story, 'latest' | 'withdraw'>;
  save(records: WitnessRecords): Promise<void>;
  signal: AbortSignal;
  onChange(): void;
}

/** For work that began at one moment: whether the blocks that it used still stand. */
export interface Watch {
  /** Whether any block has been taken back since, or older work, which this may have joined, has failed for that reason. */
  readonly isDisturbed: boolean;
  assertStanding(height: number): void;
  /** Resolves when an answer that rests on this block may leave. */
  clearance(height: number): Promise<void>;
}

function errorOf(chainId: string, refusal: rules.Refusal): TenderlightError {
  if (refusal.kind === 'halted') {
    const { kind, height, stories } = refusal.attack;
    const hosts = stories.map(({ host }) => host).join(' and ');
    return new TenderlightError(
      'ATTACK_DETECTED',
      `${chainId} is halted: ${hosts} sent conflicting blocks at height ${height}, both validly signed (${kind} attack). ` +
        'Find out which chain is the real one, then give a new trust root.',
    );
  }
  if (refusal.kind === 'withdrawn')
    return new TenderlightError(
      'NO_WITNESS',
      `A witness disputed block ${refusal.height} while the answer was being proven. Ask again.`,
    );
  const { origin, dispute } = refusal;
  return new TenderlightError(
    'NO_WITNESS',
    `${new URL(origin).host} disputes the blocks of ${chainId} after ${dispute.above}, and its story could not be ` +
      `examined: ${dispute.reason}. They are withheld until it agrees, two other origins do, or it is shown to be false or removed from the endpoints.`,
  );
}

export class Docket {
  readonly #parts: DocketParts;
  #standing: rules.Standing;
  #hearingEnds = deferred<void>();
  #runsUndone = 0;

  constructor(parts: DocketParts) {
    this.#parts = parts;
    this.#standing = rules.standingOf({ bans: {}, disputes: {}, dissenters: {} }, parts.origins);
  }

  get halt(): Attack | undefined {
    return this.#standing.records.halt;
  }

  get hasDisputes(): boolean {
    return rules.openDisputes(this.#standing).size > 0;
  }

  /** The lowest block at which every open dispute could yield, or 0. */
  get disputedHeight(): number {
    return Math.max(0, ...[...rules.openDisputes(this.#standing).values()].map(({ height }) => height));
  }

  isDisputing(origin: string): boolean {
    return rules.openDisputes(this.#standing).has(origin);
  }

  /** Why an origin is set aside, if it is. */
  asideOf(origin: string): Dissent | undefined {
    return rules.asideOf(this.#standing, origin);
  }

  holdsUpAnswers(origin: string): boolean {
    return rules.holdsUpAnswers(this.#standing, origin);
  }

  /** It has a dispute whose examination has not run to its end. */
  isOwedAHearing(origin: string): boolean {
    return this.isDisputing(origin) && this.holdsUpAnswers(origin);
  }

  async reopen(records: WitnessRecords): Promise<void> {
    this.#standing = rules.standingOf(records, this.#parts.origins);
    if (records.halt) return;
    // An examination may have been cut short before it could withdraw anything.
    for (const origin of rules.openDisputes(this.#standing).keys()) await this.recordInterruption(origin);
  }

  /** The event is in force at once, even if the disk is full. */
  async record(event: rules.Event): Promise<void> {
    const { story, save, signal, onChange } = this.#parts;
    signal.throwIfAborted();
    const before = this.#standing;
    const next = rules.after(before, event);
    this.#standing = next;
    if (next.records === before.records) return;
    const withdrawn = rules.withdrawnBy(event, before, next);
    onChange();
    try {
      await save(next.records);
    } finally {
      if (withdrawn)
        await story.withdraw(withdrawn.above, withdrawn.below ?? Number.POSITIVE_INFINITY).finally(onChange);
    }
  }

  /** An examination has shown neither a fork nor a lie. */
  recordUnexaminable(origin: string, reason: string, height: number, backers: readonly string[]): Promise<void> {
    const latestHeight = this.#parts.story.latest?.header.height ?? 0;
    return this.record({ kind: 'unexaminable', origin, reason, latestHeight, height, backers }).catch(ignore);
  }

  recordInterruption(origin: string): Promise<void> {
    const latestHeight = this.#parts.story.latest?.header.height ?? 0;
    return this.record({ kind: 'interrupted', origin, latestHeight }).catch(ignore);
  }

  /** No answer leaves while `hearing` runs. */
  async hear<T>(hearing: () => Promise<T>): Promise<T> {
    this.#standing = rules.after(this.#standing, { kind: 'hearing-begun' });
    try {
      return await hearing();
    } finally {
      this.#standing = rules.after(this.#standing, { kind: 'hearing-ended' });
      this.#hearingEnds.resolve();
      this.#hearingEnds = deferred();
    }
  }

  async hearingsEnded(): Promise<void> {
    while (this.#standing.hearings > 0) await this.#hearingEnds.promise;
  }

  /** Whether those who agree so far would be enough to confirm a block. */
  isWitnessed(hearing: rules.Hearing): boolean {
    return rules.backersOf(this.#standing, hearing).length >= 2;
  }

  /** The origins behind a block that is hereby confirmed, or undefined if no witness is. `hearing` may grow meanwhile. */
  async confirm(hearing: rules.Hearing): Promise<string[] | undefined> {
    for (; ; await this.#hearingEnds.promise) {
      const ruling = rules.ruleOnBlock(this.#standing, hearing);
      if (ruling.kind === 'wait') continue;
      if (ruling.kind === 'unwitnessed') return undefined;
      if (ruling.kind !== 'confirmed') throw errorOf(this.#parts.chainId, ruling);
      await this.record({ ...ruling, height: hearing.height }).catch(ignore);
      return ruling.backers;
    }
  }

  assertNotHalted(): void {
    this.#assertNo(rules.haltOf(this.#standing));
  }

  assertUndisputed(): void {
    this.#assertNo(rules.disputeOf(this.#standing));
  }

  /** Waits for a dispute that is still being examined, as it may yield. */
  async undisputed(): Promise<void> {
    while (this.hasDisputes && this.#standing.hearings > 0) await this.#hearingEnds.promise;
    this.assertNotHalted();
    this.assertUndisputed();
  }

  watch(): Watch {
    const upsets = (): number => this.#standing.withdrawals.times + this.#runsUndone;
    const [since, upsetsBefore] = [this.#standing.withdrawals.times, upsets()];
    return {
      get isDisturbed() {
        return upsets() !== upsetsBefore;
      },
      assertStanding: (height) => {
        const refusal = rules.withdrawalOf(this.#standing, height, since);
        if (refusal) this.#runsUndone++;
        this.#assertNo(refusal);
      },
      clearance: async (height) => {
        for (; ; await this.#hearingEnds.promise) {
          const ruling = rules.ruleOnAnswer(this.#standing, height, since);
          if (ruling.kind !== 'wait') return this.#assertNo(ruling.kind === 'serve' ? undefined : ruling);
        }
      },
    };
  }

  #assertNo(refusal: rules.Refusal | undefined): void {
    if (refusal) throw errorOf(this.#parts.chainId, refusal);
  }
}
