import { expect, test } from 'vitest';
import { BACKWARD_CONFIGURATIONS, exploreBackwards, NEEDED_CONDITIONS, SPARE_CONDITIONS } from './explore-backwards.js';

test.each(BACKWARD_CONFIGURATIONS)('%s: the skip backwards keeps its properties', async (configuration) => {
  const { counterexamples, reached } = await exploreBackwards(configuration, { samples: 2000 });
  expect(counterexamples).toEqual({});
  expect(reached).toBeGreaterThan(100);
});

test.each(Object.entries(NEEDED_CONDITIONS))('without %s, Correctness breaks', async (_, without) => {
  const { counterexamples } = await exploreBackwards('4/6/F', { samples: 100_000, without });
  expect(counterexamples.Correctness).toMatch(/forged|lost/);
});

test.each(Object.entries(SPARE_CONDITIONS))('without %s, it holds', async (_, without) => {
  const { counterexamples, byLostProposals } = await exploreBackwards('4/6/F', { samples: 5000, without });
  expect(counterexamples).toEqual({});
  expect(byLostProposals).toBeGreaterThan(0);
});
