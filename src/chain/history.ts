/** A confirmed block at any height: one that is held, or one that is reached from those. */

import { ignore, inBackground, SharedRuns } from '../base/async.js';
import { hasCode, TenderlightError } from '../base/errors.js';
import type { Caller } from '../base/fair-queue.js';
import { LIMITS } from '../base/limits.js';
import type { EndpointPool } from '../endpoints/pool.js';
import { BlockSource } from '../light/block-source.js';
import { expiryOf } from '../light/clock-checks.js';
import { linkBackwards } from '../light/hash-links.js';
import type { Light } from '../light/trace.js';
import { HEADERS_PER_CALL } from '../rpc/node-rpc.js';
import type { Docket, Watch } from '../witnesses/docket.js';
import { NoWitnessError } from '../witnesses/inquiry.js';
import type { Confirmed, Story } from '../witnesses/story.js';
import type { Witnesses } from '../witnesses/witnesses.js';
import type { Advance } from './advance.js';
import type { Latest } from './latest.js';
import type { Trust } from './trust.js';

export interface HistoryParts {
  light: Light;
  story: Story;
  pool: EndpointPool;
  trust: Trust;
  docket: Pick<Docket, 'watch' | 'hasDisputes'>;
  witnesses: Witnesses;
  advance: Advance;
  latest: Pick<Latest, 'look' | 'rehearDisputes'>;
}

export class History {
  readonly #parts: HistoryParts;
  readonly #runs = new SharedRuns<number, Confirmed>();

  constructor(parts: HistoryParts) {
    this.#parts = parts;
  }

  async blockAt(height: number, caller: Caller): Promise<Confirmed> {
    await this.#parts.trust.ready();
    return (await this.#parts.story.at(height)) ?? this.#runs.share(height, () => this.#reach(height, caller));
  }

  async #reach(height: number, caller: Caller): Promise<Confirmed> {
    const { story, light, trust, docket, latest } = this.#parts;
    const { config, now } = light;
    // A dispute yields only at the tip.
    if (docket.hasDisputes) await latest.rehearDisputes().catch(ignore);
    const watch = docket.watch();
    if (height <= config.root.height) await trust.trusted();
    const [found, base, anchor] = await Promise.all([story.at(height), story.below(height), story.above(height)]);
    if (found) return found;
    if (anchor) {
      const links = anchor.header.height - height;
      const canGoForwards =
        base &&
        !expiryOf(base, config, now()) &&
        (config.schedule === 'skipping' || height - base.header.height < links);
      if (!canGoForwards || links <= HEADERS_PER_CALL) return this.#link(height, anchor, caller, watch);
    }
    return this.#verifyForwards(height, caller).catch(async (error) => {
      // Hash links need neither the validators nor the witnesses that a run from below could not get.
      const isUnwitnessed = error instanceof NoWitnessError;
      if (!isUnwitnessed && !hasCode(error, 'HEIGHT_UNAVAILABLE')) throw error;
      const above = anchor ?? (isUnwitnessed && error.isPruned ? await latest.look().block : undefined);
      if (!above || above.header.height < height || above.header.height - height > LIMITS.hashLinks) throw error;
      return this.#link(height, above, caller, watch);
    });
  }

  #verifyForwards(height: number, caller: Caller): Promise<Confirmed> {
    const { story, light, pool, trust, witnesses, advance } = this.#parts;
    return advance.queue.run(caller, async () => {
      const found = await story.at(height);
      if (found) return found;
      const trusted = inBackground(trust.trusted());
      return pool.run(this.#goal(height), caller, (rpc, primary) => {
        const source = new BlockSource(rpc, light.sets);
        return witnesses.inquire(primary, caller, async (inquiry) => {
          inquiry.claims(height);
          await source.signedHeader(height).finally(() => trusted);
          return advance.to(height, source, inquiry);
        });
      });
    });
  }

  async #link(height: number, anchor: Confirmed, caller: Caller, watch: Watch): Promise<Confirmed> {
    const { pool, trust } = this.#parts;
    if (anchor.header.height - height > LIMITS.hashLinks) {
      const distance = `more than the limit of ${LIMITS.hashLinks} blocks below the nearest verified one, ${anchor.header.height}`;
      throw new TenderlightError('LIMIT_EXCEEDED', `Block ${height} is ${distance}.`);
    }
    const linked = await pool.run(this.#goal(height), caller, (rpc) => linkBackwards(rpc, anchor, height));
    return trust.confirm({ ...linked, witnesses: anchor.witnesses, backers: anchor.backers }, () =>
      watch.assertStanding(anchor.header.height),
    );
  }

  #goal(height: number): string {
    return `verify block ${height} of ${this.#parts.light.config.chainId}`;
  }
}
