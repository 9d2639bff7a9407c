/** The skip backwards: whole, and without each of its conditions. */
import { BACKWARD_CONFIGURATIONS, exploreBackwards, NEEDED_CONDITIONS, SPARE_CONDITIONS } from './explore-backwards.js';

const SAMPLES = 30_000;

for (const [name, without] of [['nothing'], ...Object.entries(SPARE_CONDITIONS)]) {
  console.log(`\nBackwards, with ${name} taken away:`);
  for (const configuration of BACKWARD_CONFIGURATIONS) {
    const { counterexamples, ...counts } = await exploreBackwards(configuration, { samples: SAMPLES, without });
    const holds = Object.keys(counterexamples).length === 0;
    console.log(configuration, holds ? 'holds' : counterexamples, JSON.stringify(counts));
    if (!holds) process.exitCode = 1;
  }
}

console.log();
for (const [name, without] of Object.entries(NEEDED_CONDITIONS)) {
  const { Correctness } = (await exploreBackwards('4/6/F', { samples: 100_000, without })).counterexamples;
  console.log(`Without ${name}: ${Correctness ? `Correctness breaks; ${Correctness}` : 'nothing breaks'}`);
  if (!Correctness) process.exitCode = 1;
}
