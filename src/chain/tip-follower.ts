import { ignore, monotonicNow } from '../base/async.js';

const POLL_MS = 1000;
/** How long after its last use a chain is still followed. */
const FOLLOW_MS = 20_000;
/** A look at the tip that is older than this no longer stands for the present. */
const FRESH_MS = 2500;
const LONGEST_PAUSE_MS = 16_000;

/** Keeps looking at the tip while the chain is in use, so that a query need not. An unused chain makes no requests. */
export class TipFollower {
  readonly #poll: () => Promise<unknown>;
  readonly #signal: AbortSignal;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #lastUse = Number.NEGATIVE_INFINITY;
  #lastLook = Number.NEGATIVE_INFINITY;
  #failures = 0;
  #isHeld = false;

  constructor(poll: () => Promise<unknown>, signal: AbortSignal) {
    this.#poll = poll;
    this.#signal = signal;
    signal.addEventListener('abort', () => clearTimeout(this.#timer));
  }

  get isFresh(): boolean {
    return this.#failures === 0 && monotonicNow() - this.#lastLook < FRESH_MS;
  }

  recordLook(succeeded: boolean): void {
    this.#lastLook = monotonicNow();
    this.#failures = succeeded ? 0 : this.#failures + 1;
  }

  recordUse(): void {
    this.#lastUse = monotonicNow();
    if (this.#timer === undefined) this.#schedule();
  }

  /** While held, the chain is followed whether or not it is asked anything. */
  hold(isHeld: boolean): void {
    this.#isHeld = isHeld;
    if (this.#timer === undefined) this.#schedule();
    else this.#keepProcessAliveIfHeld();
  }

  get #isWanted(): boolean {
    return !this.#signal.aborted && (this.#isHeld || monotonicNow() - this.#lastUse < FOLLOW_MS);
  }

  #schedule(): void {
    this.#timer = undefined;
    if (!this.#isWanted) return;
    this.#timer = setTimeout(
      async () => {
        if (this.#isWanted) await this.#poll().catch(ignore);
        this.#schedule();
      },
      Math.min(POLL_MS * 2 ** Math.max(0, this.#failures - 1), LONGEST_PAUSE_MS),
    );
    this.#keepProcessAliveIfHeld();
  }

  /** A Node script that has its answer should end; one that listens for blocks should not. */
  #keepProcessAliveIfHeld(): void {
    if (typeof this.#timer === 'object') this.#timer[this.#isHeld ? 'ref' : 'unref']();
  }
}
