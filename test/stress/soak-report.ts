/** `npm run soak [seed] [queries]`. The heap includes the simulated chain, which grows by a block every half second. */
import { readArguments } from '../../scripts/arguments.js';
import { sleep } from '../../src/base/async.js';
import { soak } from './soak.js';

const USAGE = 'Usage: npm run soak [seed] [queries]\n\nThe defaults are seed 1 and 10000 queries.';

const [SEED, QUERIES] = readArguments(USAGE, ([seed = '1', queries = '10000', extra]) => {
  if (extra !== undefined) throw new Error(`"${extra}" is one argument too many.`);
  for (const [name, text] of Object.entries({ seed, queries }))
    if (!/^\d+$/.test(text)) throw new Error(`${name} must be a whole number, and is "${text}".`);
  return [Number(seed), Number(queries)];
});
const LEAST_FAULTS = 1000;
const heapMb = [];

const report = await soak({
  queries: QUERIES,
  seed: SEED,
  async afterRound() {
    // Node's fetch frees its requests in finalizers, which run only after a collection.
    globalThis.gc();
    await sleep(100);
    globalThis.gc();
    heapMb.push(Number((process.memoryUsage().heapUsed / 1e6).toFixed(1)));
  },
});
console.log({ ...report, heapMb });
const isFlat = heapMb.at(-1) < 1.25 * heapMb[1];
const { answered, visitors } = report;
const checks = {
  'nothing is wrong or hung, and no honest endpoint is banned': report.wrong + report.hung + report.honestBans === 0,
  '99.9% are answered': answered >= 0.999 * QUERIES && visitors.answered >= 0.999 * visitors.asked,
  'the heap is flat': isFlat,
  [`${LEAST_FAULTS} faults are met`]: report.faultsMet >= LEAST_FAULTS,
  'the dissenter is set aside': report.setAside > 0,
};
const failed = Object.keys(checks).filter((check) => !checks[check]);
for (const check of failed) console.error(`Failed: ${check}`);
process.exitCode = failed.length === 0 ? 0 : 1;
