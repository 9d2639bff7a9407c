/** What the witnesses say, for one run. Their headers are unsigned claims: they can confirm a verified block, or start an examination. */
import { deferred, inBackground, memoize, monotonicNow, sleep, withDeadline } from '../../base/async.js';
import { hasCode } from '../../base/errors.js';
import type { Caller } from '../../base/fair-queue.js';
import type { HashedHeader } from '../../block/header.js';
import { EndpointError } from '../../rpc/endpoint-error.js';
import type { ChainState } from '../chain-state.js';
import { stalenessOf } from '../clock-checks.js';
import type { Endpoint } from '../endpoint.js';

/** How long the other witnesses get once one has answered. */
export const GRACE_MS = 250;
/** A witness this close to a height that was asked for by number is given a moment to get there. */
const CLOSE_BEHIND = 2;
const CATCH_UP_MS = 4000;
const CATCH_UP_POLL_MS = 500;

const isNotThereYet = (error: unknown): boolean =>
  error instanceof EndpointError && (error.fault === 'behind' || error.facts.missing === 'future-height');

export class Inquiry {
  readonly primary: Endpoint;
  readonly witnesses: readonly Endpoint[];
  readonly caller: Caller;
  /** Why each witness that has not confirmed did not. */
  readonly failures = new Map<Endpoint, EndpointError>();
  /** The latest headers that have arrived so far. */
  readonly heardTips = new Map<Endpoint, HashedHeader>();
  isOver = false;

  readonly #chain: ChainState;
  readonly #tips = new Map<Endpoint, Promise<HashedHeader>>();
  readonly #claims = new Map<number, Map<Endpoint, Promise<HashedHeader>>>();

  constructor(chain: ChainState, primary: Endpoint, witnesses: readonly Endpoint[], caller: Caller) {
    this.#chain = chain;
    this.primary = primary;
    this.witnesses = witnesses;
    this.caller = caller;
  }

  tips(): ReadonlyMap<Endpoint, Promise<HashedHeader>> {
    for (const witness of this.witnesses) {
      void memoize(this.#tips, witness, async () => {
        const tip = await this.#header(witness);
        this.heardTips.set(witness, tip);
        return tip;
      });
    }
    return this.#tips;
  }

  /** Waits until one witness has reached `height`, or one with a recent tip has answered and the others have had their grace. */
  async awaitTips(height: number): Promise<void> {
    const enough = deferred<void>();
    const arrivals = [...this.tips().values()].map(async (asked) => {
      const tip = await asked;
      if (tip.header.height >= height) enough.resolve();
      else if (!stalenessOf(tip, this.#chain.config, this.#chain.now()))
        void withDeadline(enough.promise, GRACE_MS, enough.resolve);
    });
    void Promise.allSettled(arrivals).then(() => enough.resolve());
    await enough.promise;
  }

  /** Each witness's header at `height`, or its latest if it has not got that far. */
  claims(height: number): ReadonlyMap<Endpoint, Promise<HashedHeader>> {
    const claims =
      this.#claims.get(height) ??
      new Map(this.witnesses.map((witness) => [witness, inBackground(this.#claim(witness, height))]));
    this.#claims.set(height, claims);
    return claims;
  }

  async #claim(witness: Endpoint, height: number): Promise<HashedHeader> {
    const tip = await this.#tips.get(witness);
    if (tip && tip.header.height <= height) return tip;
    for (const deadline = monotonicNow() + CATCH_UP_MS; ; await sleep(CATCH_UP_POLL_MS, this.#chain.signal)) {
      try {
        return await this.#header(witness, height);
      } catch (error) {
        if (!isNotThereYet(error)) throw error;
        const latest = await this.#header(witness);
        const gap = height - latest.header.height;
        const isLastTry = this.isOver || monotonicNow() > deadline;
        if (gap === 0 || gap > CLOSE_BEHIND || (gap > 0 && isLastTry)) return latest;
        if (isLastTry) throw error;
      }
    }
  }

  async #header(witness: Endpoint, height?: number): Promise<HashedHeader> {
    // No other witness can stand in for one that has a dispute open.
    const isDispensable = witness.isCooling && !this.#chain.disputes.open.has(witness.origin);
    try {
      const header = await witness.rpc(this.caller, isDispensable ? 'hasty' : 'patient').header(height);
      witness.recover();
      return header;
    } catch (error) {
      if (error instanceof EndpointError) {
        this.failures.set(witness, error);
        this.#chain.pool.report(witness, error);
      }
      throw error;
    }
  }
}

/** Runs `attempt` with the witnesses of `primary`. Those that are cooling down are asked only if the rest cannot confirm. */
export async function withWitnesses<T>(
  chain: ChainState,
  primary: Endpoint,
  caller: Caller,
  attempt: (inquiry: Inquiry) => Promise<T>,
): Promise<T> {
  const run = (witnesses: Endpoint[]): Promise<T> => {
    const inquiry = new Inquiry(chain, primary, witnesses, caller);
    return attempt(inquiry).finally(() => {
      inquiry.isOver = true;
    });
  };
  const all = chain.pool.witnessesOf(primary);
  const isDisputing = (witness: Endpoint): boolean => chain.disputes.open.has(witness.origin);
  const resting = all.filter((witness) => witness.isCooling && !isDisputing(witness));
  if (resting.length === 0 || resting.length === all.length) return run(all);
  try {
    return await run(all.filter((witness) => !resting.includes(witness)));
  } catch (error) {
    if (!hasCode(error, 'NO_WITNESS')) throw error;
    return run([...resting, ...all.filter(isDisputing)]);
  }
}
