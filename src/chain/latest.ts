/** A chain's latest block: when the one that is held will do, and when the endpoints are asked. */

import { deferred, ignore, inBackground, monotonicNow, SharedRuns, sleep } from '../base/async.js';
import type { ErrorJson } from '../base/errors.js';
import { hasCode, TenderlightError, toErrorJson } from '../base/errors.js';
import type { EndpointPool } from '../endpoints/pool.js';
import { CLIENT } from '../endpoints/pool.js';
import { stalenessOf } from '../light/clock-checks.js';
import type { Light } from '../light/trace.js';
import type { Docket } from '../witnesses/docket.js';
import type { Confirmed, Story } from '../witnesses/story.js';
import { TipFollower } from './tip-follower.js';
import type { Trust } from './trust.js';

const BLOCKS_WORTH_AWAITING = 20;
const AWAIT_CHECK_MS = 100;
const AWAIT_RETRY_MS = 1000;
/** While the primary reports no new block, the witnesses are still asked this often, in case it is holding them back. */
const FULL_LOOK_EVERY_MS = 10_000;

export interface TipLook {
  /** Known a round trip before the block, and not yet to be believed. */
  likelyHeight: Promise<number>;
  block: Promise<Confirmed>;
}

export interface LatestParts {
  light: Light;
  story: Pick<Story, 'latest'>;
  pool: EndpointPool;
  trust: Trust;
  docket: Pick<Docket, 'hasDisputes'>;
  verifyTip(onLikelyHeight: (height: number) => void): Promise<Confirmed>;
  signal: AbortSignal;
  onChange(): void;
}

export class Latest {
  readonly follower: TipFollower;
  /** Why the last look at the tip failed. */
  failure: ErrorJson | undefined;
  readonly #parts: LatestParts;
  readonly #rehearing = new SharedRuns<'tip', void>();
  #look: TipLook | undefined;
  #lookedAt = 0;

  constructor(parts: LatestParts) {
    this.#parts = parts;
    this.follower = new TipFollower(() => this.#poll(), parts.signal);
  }

  /** Of the latest confirmed block, or 0. */
  get height(): number {
    return this.#parts.story.latest?.header.height ?? 0;
  }

  /** The latest block. While the tip is followed this waits for nothing. */
  forRead(): TipLook {
    this.follower.recordUse();
    const block = this.#fresh();
    if (!block) return this.look();
    this.#parts.trust.assertTrusted();
    return { likelyHeight: Promise.resolve(block.header.height), block: Promise.resolve(block) };
  }

  /** Asks the endpoints for their tip now, or joins a look that is under way. */
  look(): TipLook {
    if (this.#look) return this.#look;
    const likely = deferred<number>();
    const finish = (failure?: ErrorJson): void => {
      this.#look = undefined;
      this.#lookedAt = monotonicNow();
      this.failure = failure;
      this.follower.recordLook(!failure);
      this.#parts.onChange();
    };
    const block = this.#parts.verifyTip(likely.resolve);
    block.then(
      ({ header }) => {
        finish();
        likely.resolve(header.height);
      },
      (error) => {
        finish(toErrorJson(error));
        likely.reject(error);
      },
    );
    this.#look = { likelyHeight: inBackground(likely.promise), block };
    return this.#look;
  }

  /** Gives the witnesses that have a dispute open one more chance to agree. Throws if a dispute outlasts it. */
  rehearDisputes(): Promise<void> {
    return this.#rehearing.share('tip', async () => {
      // A look that began before the dispute was upheld cannot settle it.
      await this.#look?.block.catch(ignore);
      if (this.#parts.docket.hasDisputes) await this.look().block;
    });
  }

  /** Waits until the monotonic `deadline` for a block that is about to be made or confirmed. */
  async reaches(height: number, deadline: number): Promise<void> {
    await this.#parts.trust.open();
    for (let isFirst = true; this.height < height; isFirst = false) {
      const failure = await (isFirst ? this.look() : this.forRead()).block.then(ignore, (error) => error);
      if (this.height >= height) return;
      if (failure && !hasCode(failure, 'STALE', 'NO_WITNESS', 'UNAVAILABLE')) throw failure;
      if (height - this.height > BLOCKS_WORTH_AWAITING || monotonicNow() >= deadline) {
        const message = `Block ${height} is not confirmed yet; the latest is ${this.height}.`;
        throw failure ?? new TenderlightError('HEIGHT_UNAVAILABLE', message);
      }
      await sleep(failure ? AWAIT_RETRY_MS : AWAIT_CHECK_MS, this.#parts.signal);
    }
  }

  #fresh(): Confirmed | undefined {
    const { story, light, docket } = this.#parts;
    const { latest } = story;
    const isCurrent = latest && !stalenessOf(latest, light.config, light.now());
    return this.follower.isFresh && !docket.hasDisputes && isCurrent ? latest : undefined;
  }

  /** A header is a fortieth of a commit, so the commit is fetched only once the header shows a new block. */
  async #poll(): Promise<void> {
    const { pool, story } = this.#parts;
    if (this.#look) return;
    const known = monotonicNow() - this.#lookedAt < FULL_LOOK_EVERY_MS && this.#fresh();
    const seen = known && (await pool.run('poll', CLIENT, (rpc) => rpc.header()).catch(ignore));
    if (seen && seen.hash === story.latest?.hash) this.follower.recordLook(true);
    else await this.look().block;
  }
}
