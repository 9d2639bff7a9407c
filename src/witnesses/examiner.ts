/** What comes of a conflict: the chain halts, the witness is banned, or the dispute stays open. */

import { ignore, monotonicNow, sleep, withDeadline } from '../base/async.js';
import { messageOf } from '../base/errors.js';
import { lightBlockToJson } from '../block/to-json.js';
import type { EndpointPool } from '../endpoints/pool.js';
import { CLIENT } from '../endpoints/pool.js';
import type { Light } from '../light/trace.js';
import { targetOf } from '../light/trace.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import type { Docket } from './docket.js';
import { classify } from './evidence.js';
import { type Conflict, type Fork, findFork } from './find-fork.js';
import { reportAttack } from './report-attack.js';
import type { Story } from './story.js';

/** Requests hear of a halt this much later at most, so that a program which then exits has still sent the evidence. */
const REPORT_WAIT_MS = 3000;

/** An examination that fails withholds blocks, so a hiccup must not be enough to fail it. */
const RETRY_DELAYS_MS = [100, 200, 400, 800];
const RETRY_WITHIN_MS = 5000;

export interface ExaminerParts {
  light: Light;
  story: Story;
  pool: EndpointPool;
  docket: Docket;
  signal: AbortSignal;
}

export class Examiner {
  readonly #parts: ExaminerParts;

  constructor(parts: ExaminerParts) {
    this.#parts = parts;
  }

  /** Resolves to what is to be said of the witness. Until then no answer leaves the client. */
  examine(conflict: Conflict): Promise<EndpointError> {
    const { docket, pool, story } = this.#parts;
    const { witness, base, blocks, below } = conflict;
    const { origin } = witness;
    const doubt = { above: base.header.height, below, height: blocks.at(-1)?.header.height as number };
    return docket.hear(async () => {
      await docket.record({ kind: 'conflict', origin, doubt }).catch(ignore);
      try {
        await this.#halt(conflict, await this.#findFork(conflict));
        return new EndpointError('ATTACK_DETECTED', 'lacks', 'it has a conflicting block');
      } catch (error) {
        const failure =
          error instanceof EndpointError
            ? error
            : new EndpointError('NO_WITNESS', 'lacks', messageOf(error).replace(/\.$/, ''));
        pool.report(witness, failure);
        const latestHeight = story.latest?.header.height ?? 0;
        await docket.record({ kind: 'unexaminable', origin, reason: failure.message, latestHeight }).catch(ignore);
        return failure;
      }
    });
  }

  async #findFork(conflict: Conflict): Promise<Fork> {
    const { light, story, signal } = this.#parts;
    const deadline = monotonicNow() + RETRY_WITHIN_MS;
    for (let attempt = 0; ; attempt++) {
      try {
        return await findFork(light, story, conflict, conflict.witness.rpc(CLIENT, 'hasty'));
      } catch (error) {
        const delay = RETRY_DELAYS_MS[attempt];
        const { holdMs } = conflict.witness;
        const isOutOfTries = !delay || monotonicNow() + holdMs > deadline;
        if (!(error instanceof EndpointError) || error.fault === 'lied' || isOutOfTries) throw error;
        // Timers may fire a little early.
        await sleep(Math.max(delay, holdMs + 1), signal);
      }
    }
  }

  async #halt(conflict: Conflict, fork: Fork): Promise<void> {
    const { docket, pool, light } = this.#parts;
    if (docket.halt) return;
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
    await docket.record({ kind: 'fork', attack }).catch(ignore);
    const reporter = { docket, endpoints: pool.endpoints, sets: light.sets };
    await withDeadline(reportAttack(reporter, conflict, fork).catch(ignore), REPORT_WAIT_MS, ignore);
  }
}
