/** Extends trust forwards: verifies a block from the nearest confirmed one below it, has the witnesses confirm it, and records it. */

import { ignore } from '../base/async.js';
import { TenderlightError } from '../base/errors.js';
import { TaskQueue } from '../base/fair-queue.js';
import { LIMITS } from '../base/limits.js';
import type { BlockSource } from '../light/block-source.js';
import type { Light } from '../light/trace.js';
import { anticipateBisection, type TraceContext, targetOf, traceTo } from '../light/trace.js';
import type { Docket } from '../witnesses/docket.js';
import type { Inquiry } from '../witnesses/inquiry.js';
import type { Confirmed } from '../witnesses/story.js';
import { backedBy } from '../witnesses/story.js';
import type { Witnesses } from '../witnesses/witnesses.js';
import type { ConfirmedBlocks } from './confirmed-blocks.js';
import type { Notebook } from './notebook.js';
import { extendTrail, type Progress, segmentOf } from './trail.js';
import type { Trust } from './trust.js';

/** A sequential run holds every block in memory, so a long one goes in legs. */
const SEQUENTIAL_LEG = 1000;

export interface AdvanceParts {
  light: Light;
  blocks: ConfirmedBlocks;
  trust: Trust;
  docket: Pick<Docket, 'watch'>;
  witnesses: Pick<Witnesses, 'crossCheck'>;
  notebook: Notebook;
}

export class Advance {
  /** The run towards the tip that is under way. */
  progress: Progress | undefined;
  /** Runs take turns, so that each starts from what the one before has confirmed. */
  readonly queue = new TaskQueue();
  readonly #parts: AdvanceParts;

  constructor(parts: AdvanceParts) {
    this.#parts = parts;
  }

  async to(height: number, source: BlockSource, inquiry: Inquiry): Promise<Confirmed> {
    const { light, blocks, trust, docket, witnesses, notebook } = this.#parts;
    const { assertStanding } = docket.watch();
    let base = (await blocks.below(height)) ?? (await trust.trusted());
    const isSequential = light.config.schedule === 'sequential';
    if (isSequential && height - base.header.height > LIMITS.sequentialSteps) {
      const message = `Block ${height} is more than the limit of ${LIMITS.sequentialSteps} blocks ahead. Use the skipping schedule.`;
      throw new TenderlightError('LIMIT_EXCEEDED', message);
    }
    const [progress, onStep] = this.#watchSteps(height);
    if (base === blocks.latest) this.progress = progress;
    try {
      while (base.header.height < height) {
        const leg = isSequential ? Math.min(height, base.header.height + SEQUENTIAL_LEG) : height;
        inquiry.claims(leg);
        anticipateBisection(base, await source.signedHeader(leg), source, light.config);
        const trace = await traceTo(leg, base, source, { ...light, onStep });
        base = await trust.confirm(
          backedBy(targetOf(trace), await witnesses.crossCheck(trace, inquiry)),
          assertStanding,
        );
        if (base === blocks.latest) notebook.noteTrail(progress.trail);
      }
    } finally {
      this.progress = undefined;
    }
    if (!base.nextValidators && base === blocks.latest) this.#completeNextValidators(base, source).catch(ignore);
    return base;
  }

  /** Fetched off the answer's path, and stored, since the node may have pruned them by the time they are needed. */
  async #completeNextValidators(block: Confirmed, source: BlockSource): Promise<void> {
    const { blocks, trust, docket } = this.#parts;
    const { assertStanding } = docket.watch();
    const nextValidators = await source.fetchNextValidators(block);
    if (blocks.latest === block) await trust.confirm({ ...block, nextValidators }, assertStanding);
  }

  /** Returns the trail as it grows, and the `onStep` that makes it grow. */
  #watchSteps(target: number): [Progress, TraceContext['onStep']] {
    const { notebook, light } = this.#parts;
    const progress: Progress = { target, trail: notebook.trail };
    return [
      progress,
      (step, { verdict }) => {
        progress.tooFar = verdict === 'cannot-verify' ? segmentOf(step) : undefined;
        if (verdict === 'ok') progress.trail = extendTrail(progress.trail, segmentOf(step), light.config.root.height);
      },
    ];
  }
}
