import { expect, test } from 'vitest';
import { soak } from '../stress/soak.js';

test('a short soak: nothing wrong, nothing hung, and no honest endpoint banned', async () => {
  const report = await soak({ queries: 1500, seed: 1 });
  expect(report).toMatchObject({ wrong: 0, hung: 0, honestBans: 0 });
  expect(report.answered).toBeGreaterThan(1400);
  expect(Object.keys(report.faults).length).toBeGreaterThan(0);
});
