/** What comes of a conflict: the chain halts, the witness is banned, or the dispute stays open. */
import { ignore, monotonicNow, sleep, withDeadline } from '../../base/async.js';
import { messageOf } from '../../base/errors.js';
import { lightBlockToJson } from '../../block/to-json.js';
import { EndpointError } from '../../rpc/endpoint-error.js';
import type { ChainState } from '../chain-state.js';
import { CLIENT } from '../endpoint-pool.js';
import { targetOf } from '../trace.js';
import { classify } from './evidence.js';
import { type Conflict, type Fork, findFork } from './find-fork.js';
import { reportAttack } from './report-attack.js';

/** Requests hear of a halt this much later at most, so that a program which then exits has still sent the evidence. */
const REPORT_WAIT_MS = 3000;

/** An examination that fails withholds blocks, so a hiccup must not be enough to fail it. */
const RETRY_DELAYS_MS = [100, 200, 400, 800];
const RETRY_WITHIN_MS = 5000;

async function findForkWithRetries(chain: ChainState, conflict: Conflict): Promise<Fork> {
  const deadline = monotonicNow() + RETRY_WITHIN_MS;
  for (let attempt = 0; ; attempt++) {
    try {
      return await findFork(chain, conflict, conflict.witness.rpc(CLIENT, 'hasty'));
    } catch (error) {
      const delay = RETRY_DELAYS_MS[attempt];
      const { holdMs } = conflict.witness;
      const isOutOfTries = !delay || monotonicNow() + holdMs > deadline;
      if (!(error instanceof EndpointError) || error.fault === 'lied' || isOutOfTries) throw error;
      // Timers may fire a little early.
      await sleep(Math.max(delay, holdMs + 1), chain.signal);
    }
  }
}

async function halt(chain: ChainState, conflict: Conflict, fork: Fork): Promise<void> {
  if (chain.notes?.halt) return;
  const theirs = targetOf(fork.theirs);
  const attack = {
    kind: classify(fork.ours, theirs),
    height: fork.ours.header.height,
    commonHeight: fork.theirs.base.header.height,
    stories: [
      { host: conflict.primary.host, hash: fork.ours.hash, block: lightBlockToJson(fork.ours) },
      { host: conflict.witness.host, hash: theirs.hash, block: lightBlockToJson(theirs) },
    ],
    evidence: [],
  };
  // The halt is in force from here, even if the disk is full.
  await chain.note({ halt: attack }).catch(ignore);
  await withDeadline(reportAttack(chain, conflict, fork).catch(ignore), REPORT_WAIT_MS, ignore);
}

/** Resolves to what is to be said of the witness. Until then no answer leaves the client. */
export function judge(chain: ChainState, conflict: Conflict): Promise<EndpointError> {
  const { witness, base, blocks, below } = conflict;
  const height = blocks.at(-1)?.header.height as number;
  return chain.disputes.examine(async () => {
    await chain.disputes.raise(witness.origin, { above: base.header.height, below, height });
    try {
      await halt(chain, conflict, await findForkWithRetries(chain, conflict));
      return new EndpointError('ATTACK_DETECTED', 'lacks', 'it has a conflicting block');
    } catch (error) {
      const failure =
        error instanceof EndpointError
          ? error
          : new EndpointError('NO_WITNESS', 'lacks', messageOf(error).replace(/\.$/, ''));
      chain.pool.report(witness, failure);
      if (witness.ban) await chain.disputes.drop([witness.origin]);
      else await chain.disputes.uphold(witness.origin, failure.message).catch(ignore);
      return failure;
    }
  });
}
