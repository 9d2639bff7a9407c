/** One run of VerifyToTarget against one endpoint, within the limits, with its failure laid at the right door. */
import { monotonicNow } from '../base/async.js';
import { LIMITS } from '../base/limits.js';
import type { LightBlock, SignedBlock } from '../block/light-block.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import { MemoryLightStore } from '../store/memory-store.js';
import type { ChainConfig } from './chain-config.js';
import { CHECK_THE_CLOCK, expiryOf } from './clock-checks.js';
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

export const targetOf = ({ blocks }: Trace): SignedBlock => blocks.at(-1) as SignedBlock;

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
