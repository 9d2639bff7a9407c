import { expect, test } from 'vitest';
import { SCHEDULES } from '../../src/light/schedule.js';
import { CONFIGURATIONS, explore, JUMPING_SCHEDULE, REMOVABLE_RULES } from './explore.js';

test.each(
  CONFIGURATIONS.flatMap((configuration) => Object.keys(SCHEDULES).map((schedule) => [configuration, schedule])),
)("%s, %s: only the paper's first false hypothesis has a counterexample", async (configuration, schedule) => {
  const { counterexamples, successes } = await explore(configuration, {
    schedule: SCHEDULES[schedule],
    samples: configuration === '4/3/C' ? undefined : 3000,
  });
  expect(Object.keys(counterexamples)).toEqual(['PositiveBeforeTrustedHeaderExpires']);
  expect(successes).toBeGreaterThan(100);
});

test("a schedule that jumps past blocks it holds has the paper's second counterexample", async () => {
  const until = 'StoredHeadersAreVerifiedOrNotTrusted';
  expect(
    (await explore('5/5/C', { samples: 100_000, schedule: JUMPING_SCHEDULE, until })).counterexamples[until],
  ).toMatch(/unverified/);
});

test.each(REMOVABLE_RULES)('without %s, Correctness breaks', async (without) => {
  expect(
    (await explore('4/3/F', { without, samples: 300_000, until: 'Correctness' })).counterexamples.Correctness,
  ).toMatch(/forged \d verified/);
});
