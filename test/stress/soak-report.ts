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
const heapMb = [];

const report = await soak({
  queries: QUERIES,
  seed: SEED,
  async onProgress(asked) {
    if (asked % 2000 > 0) return;
    // Node's fetch frees its requests in finalizers, which run only after a collection.
    globalThis.gc();
    await sleep(100);
    globalThis.gc();
    heapMb.push(Number((process.memoryUsage().heapUsed / 1e6).toFixed(1)));
  },
});
console.log({ ...report, heapMb });
const isFlat = heapMb.at(-1) < 1.25 * heapMb[1];
process.exitCode =
  report.wrong + report.hung + report.honestBans === 0 && report.answered >= 0.999 * QUERIES && isFlat ? 0 : 1;
