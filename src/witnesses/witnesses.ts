/** What the rest of the client asks of the witnesses. Trusts the confirmed blocks, and no endpoint. */

import type { Caller } from '../base/fair-queue.js';
import type { LightBlock } from '../block/light-block.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { Auditor } from './audit.js';
import { crossCheck } from './cross-check.js';
import type { ExaminerParts } from './examiner.js';
import { Examiner } from './examiner.js';
import type { Conflict } from './find-fork.js';
import type { Inquiry } from './inquiry.js';
import { withWitnesses } from './inquiry.js';

export interface Witnesses {
  /** Runs `attempt` with the witnesses of `primary`. */
  inquire<T>(primary: Endpoint, caller: Caller, attempt: (inquiry: Inquiry) => Promise<T>): Promise<T>;
  /** The origins that stand behind a verified block; none on a chain with one origin. Throws if it may not answer. */
  crossCheck(trace: Pick<Conflict, 'base' | 'blocks'>, inquiry: Inquiry): Promise<string[]>;
  auditor: Auditor;
}

export function createWitnesses({ light, story, pool, docket, signal }: ExaminerParts): Witnesses {
  const examiner = new Examiner({ light, story, pool, docket, signal });
  const auditor = new Auditor({ light, story, pool, docket, examiner, signal });
  return {
    inquire: (primary, caller, attempt) => withWitnesses({ light, pool, docket, signal }, primary, caller, attempt),
    async crossCheck(trace, inquiry) {
      if (!pool.hasWitnesses) return [];
      const backers = await crossCheck({ docket, examiner, story }, trace, inquiry);
      auditor.auditLaggards(trace.blocks.at(-1) as LightBlock, inquiry);
      return backers;
    },
    auditor,
  };
}
