/** Learns how many requests a second an endpoint takes from those that it refuses, and spaces them to stay under that. */

const WINDOW_MS = 1000;
const MARGIN = 0.85;
const SLOWEST_PER_SECOND = 0.5;
/** Without a Retry-After, a limit is taken to be by the second. */
const DEFAULT_HOLD_MS = 1000;
/** An endpoint that refuses this many times in a row, with nothing let through, is not limiting us but shut. */
const MOST_SETBACKS = 3;
/** A rate that has been confirmed is kept to for this long. After that it grows with each request that gets through. */
const SETTLED_MS = 60_000;
const GROWTH = 1.02;
/** A first burst may meet a limit on spacing rather than on count, so so low a rate is not taken as confirmed. */
const DOUBTFUL_PER_SECOND = 3;
const FORGOTTEN_MS = 600_000;

/** One request that has been sent. */
export interface Ticket {
  at: number;
  isRefused?: boolean;
}

/** Times are of the monotonic timer. */
export class Pacer {
  #perSecond: number | undefined;
  #sent: Ticket[] = [];
  #nextAt = 0;
  /** When the last refusal of a new burst came. The rate is worked out later, when the rest of that burst has been answered. */
  #setback: { at: number; isJudged: boolean } | undefined;
  #setbacksInARow = 0;
  #hasServed = false;
  #growsFrom = 0;

  /** It lets requests through, but has lately refused some. */
  isLimiting(now: number): boolean {
    const isRecent = this.#setback !== undefined && now - this.#setback.at < SETTLED_MS;
    return isRecent && this.#hasServed && this.#setbacksInARow < MOST_SETBACKS;
  }

  get perSecond(): number | undefined {
    return this.#setback?.isJudged === false ? this.#estimate(this.#setback.at) : this.#perSecond;
  }

  /** For an endpoint that is about to share another's load: it probably has a limit too. */
  assume(perSecond: number | undefined): void {
    if (!this.#setback) this.#perSecond ??= perSecond;
  }

  /** How long until the request with this many before it may go. */
  waitMs(now: number, ahead = 0): number {
    return Math.max(0, this.#nextAt - now) + (1000 * ahead) / (this.perSecond ?? Number.POSITIVE_INFINITY);
  }

  send(now: number): Ticket {
    if (this.#setback?.isJudged === false) {
      const wasPaced = this.#perSecond !== undefined;
      this.#perSecond = this.#estimate(this.#setback.at);
      this.#setback.isJudged = true;
      this.#growsFrom = wasPaced || this.#perSecond >= DOUBTFUL_PER_SECOND ? now + SETTLED_MS : now;
    }
    if (now - this.#nextAt > FORGOTTEN_MS && this.#setback) this.#perSecond = this.#setback = undefined;
    const ticket = { at: now };
    this.#sent = [...this.#sent.filter(({ at }) => at > now - 2 * WINDOW_MS), ticket];
    this.#nextAt = this.#perSecond ? now + 1000 / this.#perSecond : now;
    return ticket;
  }

  served(ticket: Ticket): void {
    this.#hasServed = true;
    if (this.#setback && ticket.at < this.#setback.at) return;
    this.#setbacksInARow = 0;
    if (this.#perSecond && ticket.at >= this.#growsFrom) this.#perSecond *= GROWTH;
  }

  refused(ticket: Ticket, now: number, retryAfterMs: number | undefined): void {
    ticket.isRefused = true;
    // One that has never let us through has no rate to learn, and is left to cool down.
    this.#nextAt = Math.max(this.#nextAt, now + (retryAfterMs ?? (this.#hasServed ? DEFAULT_HOLD_MS : 0)));
    if (this.#setback && ticket.at <= this.#setback.at) return;
    this.#setback = { at: now, isJudged: false };
    this.#setbacksInARow++;
  }

  #estimate(setbackAt: number): number {
    const refusedAt = this.#sent.findLast(({ isRefused }) => isRefused)?.at ?? setbackAt;
    const taken = this.#sent.filter(({ at, isRefused }) => !isRefused && at > refusedAt - WINDOW_MS).length;
    const before = this.#perSecond ?? Number.POSITIVE_INFINITY;
    // With nothing taken lately, others have used up the allowance, and that says little of its size.
    const rate = taken > 0 ? Math.min(taken, before) : Math.min(before, DOUBTFUL_PER_SECOND);
    return Math.max(SLOWEST_PER_SECOND, MARGIN * rate);
  }
}
