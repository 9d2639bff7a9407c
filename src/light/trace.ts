/** One run of VerifyToTarget against one endpoint, within the limits, with its failure laid at the right door. */

import { monotonicNow } from '../base/async.js';
import { LIMITS } from '../base/limits.js';
import type { LightBlock, SignedBlock, SignedHeader } from '../block/light-block.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import { MemoryLightStore } from '../store/memory-store.js';
import { exceeds, signedPower } from '../verifier/tally.js';
import type { ValidatorSets } from './block-source.js';
import { CHECK_THE_CLOCK, expiryOf } from './clock-checks.js';
import type { ChainConfig } from './config.js';
import { SCHEDULES } from './schedule.js';
import { type Primary, type Run, verifyToTarget } from './verify-to-target.js';

/** A trusted block, and the blocks by which a run got from it to its target, the last of them. */
export interface Trace {
  base: LightBlock;
  blocks: SignedBlock[];
}

export interface TraceContext extends Pick<Run, 'now' | 'onStep'> {
  config: ChainConfig;
}

/** What it takes to verify a chain's blocks, from any endpoint. */
export interface Light extends Omit<TraceContext, 'onStep'> {
  sets: ValidatorSets;
}

export const targetOf = ({ blocks }: Trace): SignedBlock => blocks.at(-1) as SignedBlock;

/** A commit alone shows that a skip will fail. The pivots are then asked for beside the target's validators, not after them. */
export function anticipateBisection(
  base: LightBlock,
  target: SignedHeader,
  primary: Primary,
  config: ChainConfig,
): void {
  const [set, verified, tried] = [base.nextValidators, base.header.height, target.header.height];
  if (config.schedule !== 'skipping' || !set || tried <= verified + 1) return;
  if (exceeds(signedPower(set, target), set.totalPower, config.trust.trustLevel)) return;
  const progress = { verified, tried, target: tried, unverified: [tried] };
  primary.prefetch([SCHEDULES.skipping.next(progress), ...SCHEDULES.skipping.ahead(progress)]);
}

export async function traceTo(
  targetHeight: number,
  base: LightBlock,
  primary: Primary,
  context: TraceContext,
): Promise<Trace> {
  const { config, now } = context;
  // The run has a store of its own: no witness has seen its pivots, so they must not outlive it.
  const lightStore = new MemoryLightStore();
  await lightStore.update(base, 'verified');
  const deadline = monotonicNow() + LIMITS.verificationMs;
  let steps = 0;

  const result = await verifyToTarget({
    primary,
    lightStore,
    targetHeight,
    now,
    trust: config.trust,
    schedule: SCHEDULES[config.schedule],
    onStep(step, verdict) {
      context.onStep?.(step, verdict);
      if (++steps <= LIMITS.bisectionSteps && monotonicNow() < deadline) return;
      const limit = `${LIMITS.bisectionSteps} steps and ${LIMITS.verificationMs / 1000} s`;
      throw new EndpointError(
        'LIMIT_EXCEEDED',
        'unusable',
        `block ${targetHeight} was not reached within the limit of ${limit}`,
      );
    },
  });

  if (!result.success) {
    const { reason, message } = result.violation;
    if (reason === 'trust-expired')
      throw expiryOf(base, config, now()) ?? new EndpointError('CLOCK_SKEW', 'lacks', `${message}; ${CHECK_THE_CLOCK}`);
    if (reason === 'header-from-future') {
      throw new EndpointError(
        'CLOCK_SKEW',
        'lacks',
        `block ${result.height} is from the future: ${message}; ${CHECK_THE_CLOCK}`,
      );
    }
    throw new EndpointError('INVALID_BLOCK', 'lied', `its block ${result.height} is invalid: ${message}`);
  }
  const stored = await Promise.all((await lightStore.heights('verified')).map((height) => lightStore.get(height)));
  const [first, ...blocks] = stored.map((entry) => entry?.block);
  return { base: first as LightBlock, blocks: blocks as SignedBlock[] };
}
