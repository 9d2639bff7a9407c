import { expect, test } from 'vitest';
import { exploreWitnesses, MUTANTS } from './explore-witnesses.js';

test('the witness rules keep their properties', async () => {
  const { counterexamples, counts } = await exploreWitnesses(2000);
  expect(counterexamples).toEqual({});
  for (const kind of ['served', 'refused', 'examined', 'conflict verified', 'restart'])
    expect(counts[kind], kind).toBeGreaterThan(100);
});

test.each(Object.entries(MUTANTS))('if %s, a property breaks', async (_, mutant) => {
  expect((await exploreWitnesses(3000, mutant)).counterexamples).toHaveProperty(mutant.breaks);
});
