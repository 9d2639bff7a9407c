/** Tries a root before the user is asked to trust it. Nothing is stored. */
import { ignore, withDeadline } from '../base/async.js';
import { hasCode, messageOf } from '../base/errors.js';
import type { SuggestedChain } from './api.js';
import { createProvider } from './create-provider.js';

const TRIAL_MS = 8000;
/** Long enough that no root is turned away for its age before its chain's own period is known. */
const ANY_PERIOD_SECONDS = 1e10;

export interface CheckedRoot {
  time: string;
  /** Undefined if it could not be proven. */
  unbondingSeconds: number | undefined;
  /** The root's hash alone would let in a chain that signs its blocks, or proves its state, in a way of its own. */
  flaw: { part: 'blocks' | 'state'; message: string } | undefined;
}

/** An outage, or a pruned height, says nothing of the chain. */
const flawIn = (part: 'blocks' | 'state', trial: Promise<unknown>): Promise<CheckedRoot['flaw']> =>
  trial.then(
    () => undefined,
    (error) =>
      hasCode(error, 'UNSUPPORTED_CHAIN', 'INVALID_BLOCK', 'INVALID_PROOF')
        ? { part, message: messageOf(error) }
        : undefined,
  );

/** Throws if no endpoint has the root, or if its validators cannot be verified. */
export async function checkRoot({
  chainId,
  endpoints,
  trust,
}: Omit<SuggestedChain, 'trustingPeriodSeconds'>): Promise<CheckedRoot> {
  const provider = createProvider({
    chains: [{ chainId, endpoints, trust, trustingPeriodSeconds: ANY_PERIOD_SECONDS }],
  });
  try {
    const { verification } = await provider.request({ method: 'getHeader', params: { chainId, height: trust.height } });
    const unbonding = provider.unbondingSeconds(chainId).catch(async () => {
      // The state at an older root may be pruned.
      await provider.refresh(chainId);
      return provider.unbondingSeconds(chainId);
    });
    const commit = provider.request({
      method: 'rpc',
      params: { chainId, method: 'commit', params: { height: trust.height } },
    });
    const inTime = <T>(trial: Promise<T>): Promise<T | undefined> => withDeadline(trial, TRIAL_MS, ignore);
    const [unbondingSeconds, ofBlocks, ofState] = await Promise.all([
      inTime(unbonding.catch(ignore)),
      inTime(flawIn('blocks', commit)),
      inTime(flawIn('state', unbonding)),
    ]);
    return { time: verification.time, unbondingSeconds, flaw: ofBlocks ?? ofState };
  } finally {
    await provider.close();
  }
}
