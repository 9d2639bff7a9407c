/** The witness rules: as shipped, and mutated. */
import { exploreWitnesses, MUTANTS } from './explore-witnesses.js';
import { WITNESS_PROPERTIES } from './witness-properties.js';

const SEEDS = 20_000;

const { runs, counts, counterexamples } = await exploreWitnesses(SEEDS);
console.log(`\nThe witness rules, in ${runs} worlds: ${JSON.stringify(counts)}`);
for (const name in WITNESS_PROPERTIES) console.log(`${name}: ${counterexamples[name] ?? 'holds'}`);
if (Object.keys(counterexamples).length > 0) process.exitCode = 1;

for (const [name, mutant] of Object.entries(MUTANTS)) {
  const broken = (await exploreWitnesses(SEEDS, mutant)).counterexamples[mutant.breaks];
  console.log(`If ${name}: ${broken ? `${mutant.breaks} breaks; ${broken}` : 'nothing breaks'}`);
  if (!broken) process.exitCode = 1;
}
