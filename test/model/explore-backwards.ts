/** Runs the shipped skipBackwards and hasCorrectSigner from the highest block to the first, whole or with a condition taken away. */
import { skipBackwards } from '../../src/light/skip-backwards.js';
import { EndpointError } from '../../src/rpc/endpoint-error.js';
import * as predicates from '../../src/verifier/predicates.js';
import { hasCorrectSigner } from '../../src/verifier/valid-and-verified.js';
import { createBackwardWorld } from './backward-world.js';
import { worldsOf } from './explore.js';
import { clockWith, findUnsigned, TRUST, validatorSet } from './world.js';

export const BACKWARD_CONFIGURATIONS = ['5/6/C', '4/6/F', '7/8/F'];

const BACKWARDS = { create: createBackwardWorld, biasToNoneExpired: 0 };
const FOR_EVER = { ...TRUST, trustingPeriod: 10n ** 9n };
const checkSignatures = (step) => predicates.countedSignaturesVerify(step, findUnsigned);
const expiryOnlyOf = (isChecked) => ({
  rules: (world) => ({
    trustedIsWithinPeriod: (step) =>
      isChecked(step.trusted.hash === world.base.hash)
        ? predicates.trustedIsWithinPeriod({ ...step, ...TRUST })
        : undefined,
  }),
});

/** How to take each condition away. */
export const NEEDED_CONDITIONS = {
  'the trusted third': { rules: () => ({ signedByTrustedThird() {} }) },
  "the first base's trusting period": expiryOnlyOf((isFirstBase) => !isFirstBase),
  "the pivots' trusting period": { ...expiryOnlyOf((isFirstBase) => isFirstBase), trust: FOR_EVER },
  'the link down': { believed: ({ child }) => child },
};
export const SPARE_CONDITIONS = {
  'two thirds of its own validators': {
    rules: () => ({
      signedByTwoThirds() {},
      countedSignaturesVerify: (step) =>
        checkSignatures({ ...step, untrusted: { ...step.untrusted, validators: validatorSet(0) } }),
    }),
  },
};

export const BACKWARD_PROPERTIES = {
  Correctness: ({ believed }) => believed.every(({ hash }) => hash.startsWith('00')),
  CorrectPrimaryIsNotBlamed: ({ world, outcome, violation }) =>
    !world.isPrimaryCorrect || ['reached', 'out-of-reach'].includes(outcome) || violation?.reason === 'trust-expired',
  ReachedWhileAllIsTrusted: ({ world, outcome }) =>
    !world.isPrimaryCorrect || world.expired > 0 || outcome === 'reached',
  Termination: ({ outcome }) => outcome !== 'endless',
};

async function run(world, { rules: changed, trust = TRUST, believed: believe = ({ block }) => block }) {
  const rules = { ...predicates, countedSignaturesVerify: checkSignatures, ...changed?.(world) };
  const endless = new Error('endless');
  const believed = [];
  let clockReads = 0;
  try {
    const result = await skipBackwards({
      primary: world.primary,
      base: world.base,
      targetHeight: 1,
      trust,
      now() {
        if (clockReads++ > 0) world.advanceClock();
        if (clockReads > world.top ** 2) throw endless;
        return clockWith(world.expired);
      },
      onStep: ({ trusted }) => believed.push(trusted),
      verify: (step) => hasCorrectSigner(step, rules),
    });
    if (result.outcome === 'reached') believed.push(believe(result));
    return { ...result, world, believed };
  } catch (error) {
    if (error !== endless && !(error instanceof EndpointError)) throw error;
    return { outcome: error === endless ? 'endless' : 'unlinked', world, believed };
  }
}

/** With a condition taken away, the search ends once Correctness breaks. */
export async function exploreBackwards(configuration, { samples, without }) {
  const [nodes, blocks, primary] = configuration.split('/');
  const result = { runs: 0, reached: 0, throughPivots: 0, byLostProposals: 0, counterexamples: {} };
  for (const world of worldsOf(BACKWARDS, nodes, Number(blocks) + 1, primary, samples)) {
    const end = await run(world, without ?? {});
    result.runs++;
    if (end.outcome === 'reached') {
      result.reached++;
      result.throughPivots += Number(end.believed.slice(0, -1).some(({ hash }) => hash !== world.base.hash));
      result.byLostProposals += Number(end.child.kind === 'lost');
    }
    for (const [name, holds] of Object.entries(BACKWARD_PROPERTIES))
      if (!holds(end)) result.counterexamples[name] ??= describe(end);
    if (without && result.counterexamples.Correctness) break;
  }
  return result;
}

function describe({ outcome, believed, world }) {
  const kinds = { '00': '', 11: 'lost ', FF: 'forged ' };
  const blocks = new Set(believed.map(({ hash, header }) => kinds[hash.slice(0, 2)] + header.height));
  return `${outcome}, believing ${[...blocks].join(', ')}; ${world.expired} expired`;
}
