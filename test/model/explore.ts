/** Runs the shipped verifyToTarget, with the shipped predicates, in every world or in seeded ones. */
import { SCHEDULES } from '../../src/light/schedule.js';
import { verifyToTarget } from '../../src/light/verify-to-target.js';
import { BLOCK_STATES } from '../../src/store/light-store.js';
import { MemoryLightStore } from '../../src/store/memory-store.js';
import * as predicates from '../../src/verifier/predicates.js';
import { validAndVerified } from '../../src/verifier/valid-and-verified.js';
import { seededRandom } from '../support/random.js';
import { PROPERTIES } from './properties.js';
import { clockWith, createWorld, findUnsigned, isCorrectPower, subsetsOf, TRUST } from './world.js';

export const CONFIGURATIONS = ['4/3/C', '4/3/F', '5/5/C', '5/5/F', '7/5/F'];
export const REMOVABLE_RULES = [
  'signedByTrustedThird',
  'signedByTwoThirds',
  'trustedIsWithinPeriod',
  'adjacentValidatorsFollow',
];

const FORWARDS = { create: createWorld, biasToNoneExpired: 0.85 };

/** Meets (S1) to (S3) too, but after a success it jumps to the target, past blocks that it holds. */
export const JUMPING_SCHEDULE = {
  next: (progress) => (progress.verified < progress.tried ? SCHEDULES.skipping.next(progress) : progress.target),
  ahead: () => [],
};

async function run(world, rules, schedule) {
  const lightStore = new MemoryLightStore();
  await lightStore.update(world.root, 'verified');
  let probes = 0;
  const { success } = await verifyToTarget({
    primary: world.primary,
    lightStore,
    targetHeight: world.target,
    schedule,
    trust: TRUST,
    now() {
      if (probes++ > 0) world.advanceClock();
      return clockWith(world.expired);
    },
    verify: (step) => validAndVerified(step, rules),
  });

  const heights = (await Promise.all(BLOCK_STATES.map((state) => lightStore.heights(state)))).flat().sort();
  const stored = await Promise.all(heights.map((height) => lightStore.get(height)));
  const neighbours = [];
  for (let i = 1; success && i < stored.length; i++) {
    const left = stored[i - 1].block;
    const step = {
      ...TRUST,
      trusted: { ...left, nextValidators: world.nextValidatorsOf(left) },
      untrusted: stored[i].block,
      now: clockWith(world.expired),
    };
    neighbours.push({ left, verdict: (await validAndVerified(step, rules)).verdict });
  }
  return { success, probes, stored, neighbours, target: world.target, isPrimaryCorrect: world.isPrimaryCorrect };
}

/**
 * The TLA+'s FaultAssumption: the next validators of every block that is still trusted are more than 2/3 correct. Its
 * initial state asks that of expired blocks too. Those worlds are among ours, but alone they leave the expiry rule no work.
 */
function chooseChain(nodes, blocks, choose, biasToNoneExpired) {
  const all = 2 ** nodes - 1;
  const expired = choose(
    Array.from({ length: blocks + 1 }, (_, i) => i),
    biasToNoneExpired,
  );
  const faulty = 2 ** choose(Array.from({ length: nodes }, (_, i) => i)) - 1;
  const sets = [undefined, all];
  for (let height = 2; height <= blocks; height++) {
    sets.push(
      choose(subsetsOf(all).filter((set) => set > 0 && (height - 1 <= expired || isCorrectPower(faulty, set)))),
    );
  }
  return { all, faulty, sets, expired };
}

/** Of the chains that differ only in the names of nodes, this is true of one. */
function isCanonical({ all, faulty, sets }) {
  const roles = [...all.toString(2)].map((_, node) =>
    [faulty, ...sets.slice(2)].map((set) => (set >> node) & 1).join(''),
  );
  return roles.every((role, node) => node === 0 || roles[node - 1] >= role);
}

/** Yields a `choose` for each path through the tree of choices, depth first. */
function* everyPath() {
  const path = [];
  do {
    let depth = 0;
    yield (options) => {
      path[depth] ??= { taken: 0, count: options.length };
      return options[path[depth++].taken];
    };
    while (path.length > 0 && ++path.at(-1).taken === path.at(-1).count) path.pop();
  } while (path.length > 0);
}

function* everyWorld({ create }, nodes, blocks, isPrimaryCorrect) {
  for (const chooseForChain of everyPath()) {
    const chain = chooseChain(nodes, blocks, chooseForChain);
    if (isCanonical(chain)) for (const choose of everyPath()) yield create({ ...chain, isPrimaryCorrect }, choose);
  }
}

function* seededWorlds({ create, biasToNoneExpired }, nodes, blocks, isPrimaryCorrect, count) {
  const random = seededRandom(nodes * 100 + blocks);
  // The first option is the one that keeps a run going, and long runs are the interesting ones.
  const choose = (options, biasToFirst = 0) => (random.next() < biasToFirst ? options[0] : random.pick(options));
  for (let i = 0; i < count; i++)
    yield create({ ...chooseChain(nodes, blocks, choose, biasToNoneExpired), isPrimaryCorrect }, choose);
}

/** With no `samples`, every world of this kind. */
export const worldsOf = (kind, nodes, blocks, primary, samples) =>
  (samples ? seededWorlds : everyWorld)(kind, Number(nodes), Number(blocks), primary === 'C', samples);

/** With no `samples` the search is exhaustive. `until` names a property whose first counterexample ends it. */
export async function explore(configuration, { samples, without, until, schedule = SCHEDULES.skipping } = {}) {
  const [nodes, blocks, primary] = configuration.split('/');
  const rules = {
    ...predicates,
    countedSignaturesVerify: (step) => predicates.countedSignaturesVerify(step, findUnsigned),
    ...(without && { [without]: () => undefined }),
  };
  const result = { runs: 0, successes: 0, mostProbes: 0, counterexamples: {} };
  for (const world of worldsOf(FORWARDS, nodes, blocks, primary, samples)) {
    const end = await run(world, rules, schedule);
    result.runs++;
    result.successes += Number(end.success);
    result.mostProbes = Math.max(result.mostProbes, end.probes);
    // The clock goes on after the last step.
    for (end.expired = world.expired; end.expired <= world.target; end.expired++) {
      for (const name in PROPERTIES)
        if (!result.counterexamples[name] && !PROPERTIES[name](end)) result.counterexamples[name] = describe(end);
    }
    if (result.counterexamples[until]) break;
  }
  return result;
}

function describe({ stored, expired, success }) {
  const blocks = stored.map(
    ({ block: { facts }, state }) => `${facts.isForged ? 'forged ' : ''}${facts.height} ${state}`,
  );
  return `${success ? 'success' : 'failure'} with blocks ${blocks.join(', ')}; ${expired} expired`;
}
