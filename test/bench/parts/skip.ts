/** The computation of one skip, from parsed blocks to a verdict. */
import { servePageScript } from '../../support/page-script.js';
import { startNetwork } from '../network.js';
import { holdTo, median, printTable, spread } from '../report.js';

const [ROUNDS, SAMPLES] = [200, 9];

export async function skip({ server, browsers, go }) {
  await using net = await startNetwork(server, { delayMs: 0 });
  const blocks = await Promise.all([100, 999].map((height) => server.call('lightBlock', net.options.chainId, height)));
  const figures = {};
  async function sample(name, run) {
    figures[name] = [];
    for (let i = 0; i < SAMPLES; i++) figures[name].push((await run()) / ROUNDS);
  }

  if (go) {
    const peer = await go.open(net.options);
    await sample('Go', async () => (await peer.work({ kind: 'skips', tip: 1000, rounds: ROUNDS })).cpuMs);
    peer.close();
  }
  const site = await servePageScript('test/bench/skip-worker.ts');
  for (const { name, session } of browsers) {
    const page = await session.visit(site.url);
    await page.evaluate(() => void Object.assign(window, { worker: new Worker('/dapp.js', { type: 'module' }) }));
    const inWorker = (job) =>
      new Promise((resolve) => {
        window.worker.addEventListener('message', ({ data }) => resolve(data), { once: true });
        window.worker.postMessage(job);
      });
    for (const part of ['signatures', 'hashes', 'whole'])
      await sample(part === 'whole' ? name : `${name}, the ${part} alone`, () =>
        page.evaluate(inWorker, { blocks, rounds: ROUNDS, part }),
      );
    await page.close();
    holdTo(4, "One skip in a worker: time ÷ Go's CPU", name, figures.Go && median(figures[name]) / median(figures.Go));
  }
  site.close();
  printTable(
    'One skip',
    ['Client', 'ms'],
    Object.entries(figures).map(([name, list]) => [name, spread(list)]),
  );
}
