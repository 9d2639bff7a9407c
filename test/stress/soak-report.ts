/** `npm run soak [seed] [queries]`. The heap includes the simulated chain, which grows by a block every half second. */
import { sleep } from '../../src/base/async.js';
import { soak } from './soak.js';

const QUERIES = Number(process.argv[3] ?? 10_000);
const heapMb = [];

const report = await soak({
  queries: QUERIES,
  seed: Number(process.argv[2] ?? 1),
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
