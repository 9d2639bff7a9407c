/** Tries a root before the user is asked to trust it. Nothing is stored. */
import { ignore, withDeadline } from '../../../src/base/async.js';
import type { SuggestedChain } from '../../../src/provider/api.js';
import { createProvider } from '../../../src/provider/create-provider.js';

const UNBONDING_WAIT_MS = 8000;
/** Long enough that no root is turned away for its age before its chain's own period is known. */
const ANY_PERIOD_SECONDS = 1e10;

export interface CheckedRoot {
  time: string;
  /** Undefined if it could not be proven. */
  unbondingSeconds: number | undefined;
}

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
    return {
      time: verification.time,
      unbondingSeconds: await withDeadline(unbonding.catch(ignore), UNBONDING_WAIT_MS, ignore),
    };
  } finally {
    await provider.close();
  }
}
