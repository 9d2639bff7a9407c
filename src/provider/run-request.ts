/** A request's life: one deadline, and a second run if a dispute cut the first short and was then settled. */
import { withDeadline } from '../base/async.js';
import { hasCode, TenderlightError } from '../base/errors.js';
import type { Caller } from '../base/fair-queue.js';
import { LIMITS } from '../base/limits.js';
import { type Chain, Session } from './session.js';

function timeOut(): never {
  throw new TenderlightError(
    'LIMIT_EXCEEDED',
    `The request was not answered within the limit of ${LIMITS.requestMs / 1000} s.`,
  );
}

export function runRequest<T>(chain: Chain, caller: Caller, work: (session: Session) => Promise<T>): Promise<T> {
  const { disputes } = chain.client.state;
  const { timesUpheld } = disputes;
  let session = new Session(chain, caller);

  const answer = work(session).catch(async (error) => {
    if (!hasCode(error, 'NO_WITNESS') || disputes.timesUpheld === timesUpheld || session.hasActed) throw error;
    await chain.client.rehearDisputes();
    if (session.isOver) throw error;
    // Nothing that the first run gathered is kept: it may rest on a block that was withdrawn.
    session.isOver = true;
    session = new Session(chain, caller);
    return work(session);
  });
  return withDeadline(answer, LIMITS.requestMs, timeOut)
    .catch((error) => Promise.reject(chain.sent.explain(error, session.txHash, caller)))
    .finally(() => {
      session.isOver = true;
    });
}
