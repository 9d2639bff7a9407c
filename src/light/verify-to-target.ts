/** The paper's VerifyToTarget (figure "Light Client Verification Main Function"). Trusts the store's verified blocks only. */
import type { LightBlock, SignedBlock } from '../block/light-block.js';
import type { ValidatorSet } from '../block/validators.js';
import type { LightStore } from '../store/light-store.js';
import { isAdjacent, type Step, type TrustOptions } from '../verifier/predicates.js';
import { validAndVerified } from '../verifier/valid-and-verified.js';
import type { Verdict, Violation } from '../verifier/verdict.js';
import type { Schedule } from './schedule.js';

export interface Primary {
  /** The paper's FetchLightBlock. */
  fetchLightBlock(height: number): Promise<SignedBlock>;
  /** The part of a light block that only a skip from it needs. */
  fetchNextValidators(block: LightBlock): Promise<ValidatorSet>;
  prefetch(heights: readonly number[]): void;
}

export interface Run {
  primary: Primary;
  lightStore: LightStore;
  targetHeight: number;
  schedule: Schedule;
  trust: TrustOptions;
  /** Nanoseconds since 1970. */
  now(): bigint;
  /** Sees every step, and may throw to end the run. */
  onStep?(step: Step, verdict: Verdict): void;
  verify?(step: Step): Promise<Verdict>;
}

export type RunResult = { success: true } | { success: false; height: number; violation: Violation };

export async function verifyToTarget(run: Run): Promise<RunResult> {
  const { primary, lightStore, targetHeight, schedule, trust, now, onStep, verify = validAndVerified } = run;
  let trusted = (await lightStore.latestVerified()) as LightBlock;
  let nextHeight = trusted.header.height;

  while (trusted.header.height < targetHeight) {
    // Decide where to continue
    const unverified = await lightStore.heights('unverified');
    const progress = { verified: trusted.header.height, tried: nextHeight, target: targetHeight, unverified };
    nextHeight = schedule.next(progress);
    primary.prefetch(schedule.ahead(progress));

    // Get light block
    let current = (await lightStore.get(nextHeight))?.block as SignedBlock | undefined;
    if (!current) {
      current = await primary.fetchLightBlock(nextHeight);
      await lightStore.update(current, 'unverified');
    }
    if (!trusted.nextValidators && !isAdjacent({ trusted, untrusted: current })) {
      trusted = { ...trusted, nextValidators: await primary.fetchNextValidators(trusted) };
      await lightStore.update(trusted, 'verified');
    }

    // Verify. A block that cannot be verified yet stays unverified, and the schedule may come back to it.
    const step = { ...trust, trusted, untrusted: current, now: now() };
    const verdict = await verify(step);
    onStep?.(step, verdict);
    if (verdict.verdict === 'ok') {
      await lightStore.update(current, 'verified');
      trusted = current;
    } else if (verdict.verdict === 'invalid') {
      await lightStore.update(current, 'failed');
      return { success: false, height: nextHeight, violation: verdict };
    }
  }
  return { success: true };
}
