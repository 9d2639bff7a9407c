import { expect, test } from 'vitest';
import { soak } from '../stress/soak.js';

test('a short soak: nothing wrong, nothing hung, and no honest endpoint banned', async () => {
  const report = await soak({ queries: 1000, seed: 1 });
  expect(report).toMatchObject({ wrong: 0, hung: 0, honestBans: 0 });
  expect(report.answered).toBeGreaterThan(950);
  expect(report.faultsMet).toBeGreaterThan(50);
  expect(report.madeUpHeaders).toBeGreaterThan(0);
});
