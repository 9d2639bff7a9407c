/** The paper's Table 1, for this code. */
import { CONFIGURATIONS, explore, JUMPING_SCHEDULE, REMOVABLE_RULES } from './explore.js';
import { PROPERTIES } from './properties.js';

const SAMPLES = 300_000;
const EXPECTED_TO_FAIL = 'PositiveBeforeTrustedHeaderExpires';
const STORED = 'StoredHeadersAreVerifiedOrNotTrusted';

const results = [];
for (const configuration of CONFIGURATIONS)
  results.push(await explore(configuration, { samples: configuration.startsWith('4/3') ? undefined : SAMPLES }));

const row = (name, cells) => console.log(name.padEnd(38) + cells.map((cell) => String(cell).padStart(12)).join(''));
row('', CONFIGURATIONS);
for (const name in PROPERTIES)
  row(
    name,
    results.map(({ counterexamples }) => (counterexamples[name] ? 'violated' : 'holds')),
  );
row(
  'search',
  CONFIGURATIONS.map((configuration) => (configuration.startsWith('4/3') ? 'exhaustive' : 'seeded')),
);
for (const count of ['runs', 'successes', 'mostProbes'])
  row(
    count,
    results.map((result) => result[count]),
  );

console.log(`\n${EXPECTED_TO_FAIL}: ${results[0].counterexamples[EXPECTED_TO_FAIL]}`);
const jumping = await explore('5/5/C', { samples: SAMPLES, schedule: JUMPING_SCHEDULE, until: STORED });
console.log(`${STORED}, with a schedule that jumps to the target: ${jumping.counterexamples[STORED]}\n`);

let isAsExpected = results.every(({ counterexamples }) => Object.keys(counterexamples).join() === EXPECTED_TO_FAIL);
for (const without of REMOVABLE_RULES) {
  const { Correctness } = (await explore('4/3/F', { samples: SAMPLES, without, until: 'Correctness' })).counterexamples;
  console.log(`Without ${without}: ${Correctness ? `Correctness breaks; ${Correctness}` : 'nothing breaks'}`);
  isAsExpected &&= Boolean(Correctness);
}
if (!isAsExpected) process.exitCode = 1;
