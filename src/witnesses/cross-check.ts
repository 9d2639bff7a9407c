/** Hears the witnesses on a block that has just been verified. standing.ts rules on what they say. */

import { deferred, ignore, withDeadline } from '../base/async.js';
import type { Trace } from '../light/trace.js';
import { targetOf } from '../light/trace.js';
import type { Docket } from './docket.js';
import type { Examiner } from './examiner.js';
import { contradicts } from './find-fork.js';
import type { Inquiry } from './inquiry.js';
import { GRACE_MS, lagging } from './inquiry.js';
import type { Story } from './story.js';

export interface Bench {
  docket: Docket;
  examiner: Examiner;
  story: Pick<Story, 'heightAbove'>;
}

/** Returns how many origins confirm the trace's target. Answers that come after it has returned are examined all the same. */
export async function crossCheck({ docket, examiner, story }: Bench, trace: Trace, inquiry: Inquiry): Promise<number> {
  const block = targetOf(trace);
  const { height } = block.header;
  const { primary } = inquiry;
  const hearing = { height, primary: primary.origin, agreeing: [] as string[], differing: [] as string[] };
  const below = story.heightAbove(height) ?? null;
  const firstAgreement = deferred<void>();

  const turns = [...inquiry.claims(height)].map(([witness, asked]) => ({
    witness,
    done: asked.then(async (claim) => {
      if (claim.hash === block.hash) {
        hearing.agreeing.push(witness.origin);
        firstAgreement.resolve();
      } else if (contradicts(claim, block)) {
        hearing.differing.push(witness.origin);
        inquiry.failures.set(witness, await examiner.examine({ ...trace, below, primary, witness, claim }));
      } else inquiry.failures.set(witness, lagging(claim.header.height));
    }, ignore),
  }));
  const heardFrom = (some: typeof turns): Promise<unknown> => Promise.all(some.map(({ done }) => done));

  await Promise.race([firstAgreement.promise, heardFrom(turns)]);
  await withDeadline(heardFrom(turns.filter(({ witness }) => !witness.isTroubled)), GRACE_MS, ignore);
  await heardFrom(turns.filter(({ witness }) => docket.isDisputing(witness.origin)));
  const backers = await docket.confirm(hearing);
  if (!backers) throw inquiry.noWitness(height);
  return backers.length - 1;
}
