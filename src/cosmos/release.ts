/** Which release of the SDK a chain runs. A query may change while its own module's version stays, so another's tells. */
import { moduleVersion } from './layout.js';
import type { SdkState } from './sdk-state.js';

const FIRST_VERSIONS = {
  '0.47': ['staking', 4],
  '0.50': ['staking', 5],
  '0.54': ['auth', 6],
  '0.55': ['staking', 6],
} as const;

/** For the edges of a query, such as the wording of an error. It shows no layout. */
export async function isFromSdk(state: SdkState, release: keyof typeof FIRST_VERSIONS): Promise<boolean> {
  const [module, first] = FIRST_VERSIONS[release];
  return ((await moduleVersion(state, module)) ?? 0) >= first;
}
