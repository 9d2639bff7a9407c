/** Extends trust forwards: verifies a block from the nearest confirmed one below it, has the witnesses confirm it, and records it. */
import { ignore } from '../base/async.js';
import { TenderlightError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { BlockSource } from './block-source.js';
import type { ChainState } from './chain-state.js';
import type { Confirmed } from './confirmed-blocks.js';
import { crossCheck } from './detector/cross-check.js';
import type { Inquiry } from './detector/inquiry.js';
import { anticipateBisection, type TraceContext, targetOf, traceTo } from './trace.js';
import { extendTrail, type Progress, segmentOf } from './trail.js';

/** A sequential run holds every block in memory, so a long one goes in legs. */
const SEQUENTIAL_LEG = 1000;

/** Fetched off the answer's path, and stored, since the node may have pruned them by the time they are needed. */
async function completeNextValidators(chain: ChainState, block: Confirmed, source: BlockSource): Promise<void> {
  const assertStanding = chain.disputes.watch();
  const nextValidators = await source.fetchNextValidators(block);
  if (chain.blocks.latest === block) await chain.confirm({ ...block, nextValidators }, block.witnesses, assertStanding);
}

/** Returns the trail as it grows, and the `onStep` that makes it grow. */
function watchSteps(chain: ChainState, target: number): [Progress, TraceContext['onStep']] {
  const progress: Progress = { target, trail: chain.notes?.trail ?? [] };
  return [
    progress,
    (step, { verdict }) => {
      progress.tooFar = verdict === 'cannot-verify' ? segmentOf(step) : undefined;
      if (verdict === 'ok') progress.trail = extendTrail(progress.trail, segmentOf(step), chain.config.root.height);
    },
  ];
}

export async function advanceTo(
  chain: ChainState,
  height: number,
  source: BlockSource,
  inquiry: Inquiry,
): Promise<Confirmed> {
  const assertStanding = chain.disputes.watch();
  let base = (await chain.blocks.below(height)) ?? (await chain.trusted());
  const isSequential = chain.config.schedule === 'sequential';
  if (isSequential && height - base.header.height > LIMITS.sequentialSteps) {
    const message = `Block ${height} is more than the limit of ${LIMITS.sequentialSteps} blocks ahead. Use the skipping schedule.`;
    throw new TenderlightError('LIMIT_EXCEEDED', message);
  }
  const [progress, onStep] = watchSteps(chain, height);
  const context = { config: chain.config, now: chain.now, onStep };
  if (base === chain.blocks.latest) chain.progress = progress;
  try {
    while (base.header.height < height) {
      const leg = isSequential ? Math.min(height, base.header.height + SEQUENTIAL_LEG) : height;
      inquiry.claims(leg);
      anticipateBisection(base, await source.signedHeader(leg), source, chain.config);
      const trace = await traceTo(leg, base, source, context);
      base = await chain.confirm(targetOf(trace), await crossCheck(chain, trace, inquiry), assertStanding);
      if (base === chain.blocks.latest) chain.noteTrail(progress.trail);
    }
  } finally {
    chain.progress = undefined;
  }
  if (!base.nextValidators && base === chain.blocks.latest) completeNextValidators(chain, base, source).catch(ignore);
  return base;
}
