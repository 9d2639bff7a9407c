/** The light client of one chain: hands out confirmed blocks, by height or the latest. */

import { deferred, ignore, inBackground, monotonicNow, SharedRuns, sleep } from '../base/async.js';
import { type ErrorJson, hasCode, TenderlightError, toErrorJson } from '../base/errors.js';
import { type Caller, TaskQueue } from '../base/fair-queue.js';
import { LIMITS } from '../base/limits.js';
import { HEADERS_PER_CALL } from '../rpc/node-rpc.js';
import { advanceTo } from './advance.js';
import { linkBackwards } from './backwards.js';
import { type ChainParts, ChainState } from './chain-state.js';
import { expiryOf, stalenessOf } from './clock-checks.js';
import type { Confirmed } from './confirmed-blocks.js';
import { NoWitnessError } from './detector/cross-check.js';
import { withWitnesses } from './detector/inquiry.js';
import { CLIENT, PoolError } from './endpoint-pool.js';
import { verifyTip } from './tip.js';
import { TipFollower } from './tip-follower.js';

/** How long a call waits for the block that proves its answer. */
export const NEXT_BLOCK_WAIT_MS = 30_000;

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

export class ChainClient {
  readonly state: ChainState;
  readonly follower: TipFollower;
  /** Why the last look at the tip failed. */
  tipFailure: ErrorJson | undefined;

  readonly #queue = new TaskQueue();
  readonly #runs = new SharedRuns<number, Confirmed>();
  readonly #rehearing = new SharedRuns<'tip', void>();
  #look: TipLook | undefined;
  #lookedAt = 0;

  constructor(parts: ChainParts) {
    this.state = new ChainState(parts);
    this.follower = new TipFollower(() => this.#poll(), parts.signal);
  }

  /** The latest block. While the tip is followed this waits for nothing. */
  latest(): TipLook {
    this.follower.recordUse();
    const block = this.#freshLatest();
    if (!block) return this.lookAtTip();
    this.state.assertTrusted();
    return { likelyHeight: Promise.resolve(block.header.height), block: Promise.resolve(block) };
  }

  /** Asks the endpoints for their tip now, or joins a look that is under way. */
  lookAtTip(): TipLook {
    if (this.#look) return this.#look;
    const likely = deferred<number>();
    const finish = (failure?: ErrorJson): void => {
      this.#look = undefined;
      this.#lookedAt = monotonicNow();
      this.tipFailure = failure;
      this.follower.recordLook(!failure);
      this.state.onChange();
    };
    const block = this.#queue.run(CLIENT, () => verifyTip(this.state, likely.resolve));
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
      if (this.state.disputes.open.size > 0) await this.lookAtTip().block;
    });
  }

  async blockAt(height: number, caller: Caller): Promise<Confirmed> {
    await this.state.open();
    this.state.assertTrusted();
    return (await this.state.blocks.at(height)) ?? this.#runs.share(height, () => this.#reach(height, caller));
  }

  /** The block that proves the state at `height`. A dApp that asks at the chain's latest height is one block early. */
  blockAfter(height: number, caller: Caller): Promise<Confirmed> {
    return this.blockAt(height + 1, caller).catch(async (error) => {
      const isJustAhead = error instanceof PoolError && error.failures.some(({ fault }) => fault === 'behind');
      if (!isJustAhead || (await this.latest().block).header.height < height) throw error;
      return this.awaitBlock(height + 1, caller, monotonicNow() + NEXT_BLOCK_WAIT_MS);
    });
  }

  /** Like `blockAt`, but waits until the monotonic `deadline` for a block that is about to be made or confirmed. */
  async awaitBlock(height: number, caller: Caller, deadline: number): Promise<Confirmed> {
    await this.state.open();
    const gap = (): number => height - (this.state.blocks.latest?.header.height ?? 0);
    for (let isFirst = true; gap() > 0; isFirst = false) {
      const failure = await (isFirst ? this.lookAtTip() : this.latest()).block.then(ignore, (error) => error);
      if (gap() <= 0) break;
      if (failure && !hasCode(failure, 'STALE', 'NO_WITNESS', 'UNAVAILABLE')) throw failure;
      if (gap() > BLOCKS_WORTH_AWAITING || monotonicNow() >= deadline) {
        throw (
          failure ??
          new TenderlightError(
            'HEIGHT_UNAVAILABLE',
            `Block ${height} is not confirmed yet; the latest is ${height - gap()}.`,
          )
        );
      }
      await sleep(failure ? AWAIT_RETRY_MS : AWAIT_CHECK_MS, this.state.signal);
    }
    return this.blockAt(height, caller);
  }

  #freshLatest(): Confirmed | undefined {
    const { blocks, config, now, disputes } = this.state;
    return this.follower.isFresh &&
      disputes.open.size === 0 &&
      blocks.latest &&
      !stalenessOf(blocks.latest, config, now())
      ? blocks.latest
      : undefined;
  }

  /** A header is a fortieth of a commit, so the commit is fetched only once the header shows a new block. */
  async #poll(): Promise<void> {
    const { pool, blocks } = this.state;
    if (this.#look) return;
    const known = monotonicNow() - this.#lookedAt < FULL_LOOK_EVERY_MS && this.#freshLatest();
    const seen = known && (await pool.run('poll', CLIENT, (rpc) => rpc.header()).catch(() => undefined));
    if (seen && seen.hash === blocks.latest?.hash) this.follower.recordLook(true);
    else await this.lookAtTip().block;
  }

  async #reach(height: number, caller: Caller): Promise<Confirmed> {
    const { blocks, config, now } = this.state;
    const assertStanding = this.state.disputes.watch();
    const linkFrom = (anchor: Confirmed): Promise<Confirmed> =>
      this.#linkBackwards(height, anchor, caller, assertStanding);
    if (height <= config.root.height) await this.state.trusted();
    const [found, base, anchor] = await Promise.all([blocks.at(height), blocks.below(height), blocks.above(height)]);
    if (found) return found;
    if (anchor) {
      const links = anchor.header.height - height;
      const canGoForwards =
        base &&
        !expiryOf(base, config, now()) &&
        (config.schedule === 'skipping' || height - base.header.height < links);
      if (!canGoForwards || links <= HEADERS_PER_CALL) return linkFrom(anchor);
    }
    return this.#verifyForwards(height, caller).catch(async (error) => {
      // Hash links need neither the validators nor the witnesses that a run from below could not get.
      const isUnwitnessed = error instanceof NoWitnessError;
      if (!isUnwitnessed && !hasCode(error, 'HEIGHT_UNAVAILABLE')) throw error;
      const above = anchor ?? (isUnwitnessed && error.isPruned ? await this.lookAtTip().block : undefined);
      if (!above || above.header.height < height || above.header.height - height > LIMITS.hashLinks) throw error;
      return linkFrom(above);
    });
  }

  #verifyForwards(height: number, caller: Caller): Promise<Confirmed> {
    const { state } = this;
    return this.#queue.run(caller, async () => {
      const found = await state.blocks.at(height);
      if (found) return found;
      const trusted = inBackground(state.trusted());
      return state.pool.run(`verify block ${height} of ${state.config.chainId}`, caller, (rpc, primary) => {
        const source = state.source(rpc);
        return withWitnesses(state, primary, caller, async (inquiry) => {
          inquiry.claims(height);
          await source.signedHeader(height).finally(() => trusted);
          return advanceTo(state, height, source, inquiry);
        });
      });
    });
  }

  async #linkBackwards(
    height: number,
    anchor: Confirmed,
    caller: Caller,
    assertStanding: (height: number) => void,
  ): Promise<Confirmed> {
    const { state } = this;
    if (anchor.header.height - height > LIMITS.hashLinks) {
      const distance = `more than the limit of ${LIMITS.hashLinks} blocks below the nearest verified one, ${anchor.header.height}`;
      throw new TenderlightError('LIMIT_EXCEEDED', `Block ${height} is ${distance}.`);
    }
    const goal = `verify block ${height} of ${state.config.chainId}`;
    return state.confirm(
      await state.pool.run(goal, caller, (rpc) => linkBackwards(rpc, anchor, height)),
      anchor.witnesses,
      () => assertStanding(anchor.header.height),
    );
  }
}
