/** Hears the witnesses on a block that has just been verified. standing.ts rules on what they say. */

import { deferred, ignore, withDeadline } from '../base/async.js';
import type { LightBlock } from '../block/light-block.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { Docket } from './docket.js';
import type { Examiner } from './examiner.js';
import type { Conflict } from './find-fork.js';
import { contradicts } from './find-fork.js';
import type { Inquiry } from './inquiry.js';
import { GRACE_MS, lagging } from './inquiry.js';
import type { Story } from './story.js';

export interface Bench {
  docket: Docket;
  examiner: Examiner;
  story: Pick<Story, 'heightAbove'>;
}

/** The origins behind the last of `blocks`, which is hereby confirmed. Claims that come later are examined all the same. */
export async function crossCheck(
  { docket, examiner, story }: Bench,
  { base, blocks }: Pick<Conflict, 'base' | 'blocks'>,
  inquiry: Inquiry,
): Promise<string[]> {
  const block = blocks.at(-1) as LightBlock;
  const { height } = block.header;
  const { primary } = inquiry;
  const hearing = { height, primary: primary.origin, agreeing: [] as string[], differing: [] as string[] };
  const below = story.heightAbove(height) ?? null;
  const witnessed = deferred<void>();
  const examinations: Promise<unknown>[] = [];

  const turns = [...inquiry.claims(height)].map(([witness, asked]) => ({
    witness,
    heard: asked.then((claim) => {
      if (claim.hash === block.hash) {
        hearing.agreeing.push(witness.origin);
        if (docket.isWitnessed(hearing)) witnessed.resolve();
      } else if (contradicts(claim, block)) {
        hearing.differing.push(witness.origin);
        const examination = examiner.examine({ base, blocks, below, primary, witness, claim, backers });
        examinations.push(examination.then((failure) => inquiry.failures.set(witness, failure)));
      } else inquiry.failures.set(witness, lagging(claim.header.height));
    }, ignore),
  }));
  const heardFrom = (isWanted: (witness: Endpoint) => boolean): Promise<unknown> =>
    Promise.all(turns.filter(({ witness }) => isWanted(witness)).map(({ heard }) => heard));
  const agreedOrAllHeard = Promise.race([witnessed.promise, heardFrom(() => true)]);
  const backersSoFar = (): string[] =>
    [primary.origin, ...hearing.agreeing].filter((origin) => !hearing.differing.includes(origin));
  const backers = (): Promise<string[]> => agreedOrAllHeard.then(backersSoFar);

  await agreedOrAllHeard;
  if (hearing.agreeing.length === 0) await Promise.all(examinations);
  await withDeadline(
    heardFrom(({ isTroubled, origin }) => !isTroubled && !docket.asideOf(origin)),
    GRACE_MS,
    ignore,
  );

  // One whose examination was cut short by a restart has now had its turn to speak.
  const owed = inquiry.witnesses.filter(({ origin }) => docket.isOwedAHearing(origin));
  await heardFrom((witness) => owed.includes(witness));
  for (const witness of owed) {
    const failure = inquiry.failures.get(witness);
    const hasSpoken = [...hearing.agreeing, ...hearing.differing].includes(witness.origin);
    if (failure && !hasSpoken) await docket.recordUnexaminable(witness.origin, failure.message, height, backersSoFar());
  }

  // One of those who agreed may have been banned or set aside meanwhile, and then the rest are needed after all.
  const confirmedBy =
    (await docket.confirm(hearing)) ?? (await heardFrom(() => true).then(() => docket.confirm(hearing)));
  if (!confirmedBy) throw inquiry.noWitness(height);
  heardFrom(() => true)
    .then(() => docket.record({ kind: 'confirmed', height, backers: backersSoFar() }))
    .catch(ignore);
  return confirmedBy;
}
