/** What must hold of the witnesses' behaviours and a run's log, whether the rules ran alone or in the provider. */

const countOf = (behaviours, wanted) => Object.values(behaviours).filter((behaviour) => behaviour === wanted).length;
const followsAny = (log, isFirst, isSecond) =>
  log.some((first, index) => isFirst(first) && log.slice(index + 1).some((second) => isSecond(second, first)));

export const mustAnswer = (behaviours) => countOf(behaviours, 'honest') >= 2 && countOf(behaviours, 'forked') === 0;

export const WITNESS_PROPERTIES = {
  NothingServedAfterAVerifiedConflict: (log) =>
    !followsAny(
      log,
      ({ kind }) => kind === 'conflict verified',
      ({ kind }) => kind === 'served',
    ),

  OneOriginCannotServeAFork: (log, behaviours) =>
    countOf(behaviours, 'forked') >= 2 || log.every(({ kind, chain }) => kind !== 'served' || chain === 'true'),

  TwoHonestOriginsAnswer: (log, behaviours) => !mustAnswer(behaviours) || log.every(({ kind }) => kind !== 'refused'),

  /** Conflicts that come while the first examination runs are heard beside it. */
  OneExaminationEach: (log) =>
    !followsAny(
      log,
      ({ kind }) => kind === 'examined',
      ({ kind, origin, isAwaited }, examined) => kind === 'conflict' && origin === examined.origin && isAwaited,
    ),
};

/** Two to five origins. Half of the worlds are ones that must answer. */
export function chooseBehaviours(all, random) {
  const isLive = random.next() < 0.5;
  const chosen = Array.from({ length: 2 + random.below(4) }, () =>
    random.pick(isLive ? all.filter((behaviour) => behaviour !== 'forked') : [...all, 'forked', 'honest']),
  );
  if (isLive) chosen.splice(0, Math.min(2, chosen.length - 1));
  for (let left = isLive ? 2 : 0; left > 0; left--) chosen.splice(random.below(chosen.length + 1), 0, 'honest');
  return Object.fromEntries(chosen.map((behaviour, index) => [`https://node${index}.test`, behaviour]));
}

/** Runs a world for each seed. `until` names a property whose first counterexample ends the search. */
export async function searchWitnesses(runSeed, { seeds, until }) {
  const result = { runs: 0, counts: {}, counterexamples: {} };
  for (let seed = 1; seed <= seeds && !result.counterexamples[until]; seed++) {
    const { log, behaviours } = await runSeed(seed);
    result.runs++;
    for (const { kind } of log) result.counts[kind] = (result.counts[kind] ?? 0) + 1;
    for (const [name, holds] of Object.entries(WITNESS_PROPERTIES)) {
      if (holds(log, behaviours)) continue;
      const refusal = log.find(({ kind }) => kind === 'refused')?.why ?? 'no refusal';
      result.counterexamples[name] ??= `seed ${seed}: ${Object.values(behaviours).join(', ')}; ${refusal}`;
    }
  }
  return result;
}
