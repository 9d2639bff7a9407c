/** Extends trust forwards: verifies a block from the nearest confirmed one below it, has the witnesses confirm it, and records it. */
import { ignore } from '../base/async.js';
import { TenderlightError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { BlockSource } from './block-source.js';
import type { ChainState } from './chain-state.js';
import type { Confirmed } from './confirmed-blocks.js';
import { crossCheck } from './detector/cross-check.js';
import type { Inquiry } from './detector/inquiry.js';
import { targetOf, traceTo } from './trace.js';

/** A sequential run holds every block in memory, so a long one goes in legs. */
const SEQUENTIAL_LEG = 1000;

/** Fetched off the answer's path, and stored, since the node may have pruned them by the time they are needed. */
async function completeNextValidators(chain: ChainState, block: Confirmed, source: BlockSource): Promise<void> {
  const assertStanding = chain.disputes.watch();
  const nextValidators = await source.fetchNextValidators(block);
  if (chain.blocks.latest === block) await chain.confirm({ ...block, nextValidators }, block.witnesses, assertStanding);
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
  while (base.header.height < height) {
    const leg = isSequential ? Math.min(height, base.header.height + SEQUENTIAL_LEG) : height;
    inquiry.claims(leg);
    const trace = await traceTo(leg, base, source, chain);
    base = await chain.confirm(targetOf(trace), await crossCheck(chain, trace, inquiry), assertStanding);
  }
  if (!base.nextValidators && base === chain.blocks.latest) completeNextValidators(chain, base, source).catch(ignore);
  return base;
}
