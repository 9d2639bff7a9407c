/**
 * Conflicts that are being examined, or could not be. Silence must not settle one, so a dispute is stored as soon as it is
 * seen, and no later block is confirmed until that same origin agrees with one, is banned, or is taken off by the user.
 */
import { ignore } from '../../base/async.js';
import { TenderlightError } from '../../base/errors.js';
import type { Dispute } from '../chain-notes.js';
import type { ChainState } from '../chain-state.js';

export class Disputes {
  readonly #chain: ChainState;
  readonly #examinations = new Set<Promise<unknown>>();
  #withdrawn = { times: 0, above: Number.POSITIVE_INFINITY };

  constructor(chain: ChainState) {
    this.#chain = chain;
  }

  /** By origin. */
  get open(): Map<string, Dispute> {
    const { notes, pool } = this.#chain;
    const stands = (disputer: string): boolean => pool.endpoints.some(({ origin, ban }) => origin === disputer && !ban);
    return new Map(Object.entries(notes?.disputes ?? {}).filter(([origin]) => stands(origin)));
  }

  get timesUpheld(): number {
    return this.#withdrawn.times;
  }

  examine<T>(examination: () => Promise<T>): Promise<T> {
    const running = examination().finally(() => this.#examinations.delete(running));
    this.#examinations.add(running);
    return running;
  }

  async examined(): Promise<void> {
    while (this.#examinations.size > 0) await Promise.allSettled(this.#examinations);
  }

  async raise(origin: string, fresh: Omit<Dispute, 'reason'>): Promise<void> {
    const earlier = this.open.get(origin) ?? fresh;
    await this.#save(origin, {
      above: Math.min(fresh.above, earlier.above),
      below: fresh.below && earlier.below && Math.max(fresh.below, earlier.below),
      height: Math.max(fresh.height, earlier.height),
      reason: 'the examination did not finish',
    });
  }

  /** The story could not be examined. What was confirmed before the witness spoke is confirmed no longer. */
  async uphold(origin: string, reason?: string): Promise<void> {
    const dispute = this.open.get(origin);
    if (!dispute || this.#chain.signal.aborted) return;
    const { above, below } = dispute;
    // The latest never goes backwards, so the next one must be at least as high as any that is withdrawn.
    const height = Math.max(dispute.height, this.#chain.blocks.latest?.header.height ?? 0);
    await this.#save(origin, { ...dispute, height, reason: reason ?? dispute.reason });
    this.#withdrawn = { times: this.#withdrawn.times + 1, above: Math.min(above, this.#withdrawn.above) };
    await this.#chain.blocks.withdraw(above, below ?? Number.POSITIVE_INFINITY);
    this.#chain.onChange();
  }

  /** Returns a check for work that starts now: it throws if a block at that height may have been withdrawn since. */
  watch(): (height: number) => void {
    const { times } = this.#withdrawn;
    return (height) => {
      if (this.#withdrawn.times === times || height <= this.#withdrawn.above) return;
      this.assertNoneAgainst(height);
      throw new TenderlightError(
        'NO_WITNESS',
        `A witness disputed block ${height} while the answer was being proven. Ask again.`,
      );
    };
  }

  assertNoneAgainst(height = Number.POSITIVE_INFINITY, agreeing: ReadonlySet<string> = new Set()): void {
    for (const [origin, dispute] of this.open) {
      if (height <= dispute.above || agreeing.has(origin)) continue;
      throw new TenderlightError(
        'NO_WITNESS',
        `${new URL(origin).host} disputes the blocks of ${this.#chain.config.chainId} after ${dispute.above}, and its story could not be ` +
          `examined: ${dispute.reason}. They are withheld until it agrees, is shown to be false, or is removed from the endpoints.`,
      );
    }
  }

  settleUpTo(height: number, agreeing: ReadonlySet<string>): Promise<void> {
    return this.drop(
      [...this.open]
        .filter(([origin, dispute]) => agreeing.has(origin) && dispute.height <= height)
        .map(([origin]) => origin),
    );
  }

  async drop(origins: readonly string[]): Promise<void> {
    const all = Object.entries(this.#chain.notes?.disputes ?? {});
    const kept = all.filter(([origin]) => !origins.includes(origin));
    if (kept.length < all.length) await this.#chain.note({ disputes: Object.fromEntries(kept) }).catch(ignore);
  }

  #save(origin: string, dispute: Dispute): Promise<void> {
    return this.#chain.note({ disputes: { ...this.#chain.notes?.disputes, [origin]: dispute } }).catch(ignore);
  }
}
