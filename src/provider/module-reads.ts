/** Reads of the SDK's modules: proofs, beside the nodes' opinions of the same query. */
import { inBackground, monotonicNow } from '../base/async.js';
import { hasCode, TenderlightError } from '../base/errors.js';
import { profileOf } from '../cosmos/profiles.js';
import type { NodeQuery, SdkState } from '../cosmos/sdk-state.js';
import type { Verified } from './api.js';
import { provesNoStore } from './missing-store.js';
import type { Snapshot } from './proven-state.js';
import type { Session } from './session.js';

export type ModuleRead<T> = (state: SdkState & Snapshot) => Promise<T>;

/** How long a read waits for the block that proves what a node already shows. */
const NEWER_STATE_WAIT_MS = 15_000;

/** `onNewer` is told the height of a node's newest word on an account, where that is not our answer. */
function sdkState(session: Session, state: Snapshot, onNewer?: (height: number) => void): SdkState & Snapshot {
  const { provenState, client, caller } = session;
  return {
    ...state,
    profile: profileOf(client.state.config.chainId),
    async lacksStore(store) {
      const { appHash } = (await state.header).header;
      return provesNoStore(client.state.pool.preferred.rpc(caller, 'hasty'), store, state.height, appHash);
    },
    async seconded<T>(query: NodeQuery<T>, reading: Promise<T>) {
      inBackground(reading);
      const check = provenState.opinions.second(query, state.height, caller);
      const newest = onNewer && query.isPersonal ? provenState.opinions.newest(query, caller) : undefined;
      const ours = await reading;
      const [newer] = await Promise.all([newest?.(ours), check(ours)]);
      if (newer) onNewer?.(newer);
      return ours;
    },
  };
}

/** Someone who has seen their transaction committed must not then read the state before it. */
async function readLatest<T>(session: Session, read: ModuleRead<T>): Promise<Verified<T>> {
  let newer = 0;
  const answer = await session.fromState(undefined, (state) =>
    read(
      sdkState(session, state, (height) => {
        newer = Math.max(newer, height);
      }),
    ),
  );
  if (newer <= answer.verification.height) return answer;
  try {
    await session.client.awaitBlock(newer + 1, session.caller, monotonicNow() + NEWER_STATE_WAIT_MS);
  } catch (error) {
    if (!hasCode(error, 'HEIGHT_UNAVAILABLE', 'STALE', 'NO_WITNESS', 'UNAVAILABLE')) throw error;
  }
  return session.fromState(undefined, (state) => read(sdkState(session, state)));
}

/** A read that chooses its own stores, so that a missing store is not the caller's mistake. */
export async function readModules<T>(
  session: Session,
  height: number | undefined,
  read: ModuleRead<T>,
): Promise<Verified<T>> {
  try {
    if (height === undefined) return await readLatest(session, read);
    return await session.fromState(height, (state) => read(sdkState(session, state)));
  } catch (error) {
    throw hasCode(error, 'INVALID_REQUEST') ? new TenderlightError('UNSUPPORTED_CHAIN', error.message) : error;
  }
}
