/** Five chains in Chrome's extension, each of whose 10,000 blocks is verified, confirmed, stored and read from. */
import { startNetwork } from '../network.js';
import { holdTo, printTable } from '../report.js';

const BLOCKS = Number(process.env.TENDERLIGHT_BLOCKS ?? 10_000);
const LEG = 100;
/** Enough for two thirds of the stake. Signing 50,000 full commits would take the server longer than all else. */
const SIGNERS = 40;

async function readEach({ chainId, from, to }) {
  for (let height = from; height < to; height++)
    await window.tenderlight.request({
      method: 'getState',
      params: { chainId, store: 'bank', key: btoa('key-1'), height },
    });
}

export async function endurance({ server, browsers }) {
  const chrome = browsers.find(({ name }) => name === 'Chrome');
  if (!chrome) return;
  const nets = await Promise.all(Array.from({ length: 5 }, () => startNetwork(server, { delayMs: 0 })));
  const client = await chrome.open(...nets.map(({ options }) => options));
  await Promise.all(
    nets.map(async (net) => {
      for (let done = 0; done < BLOCKS; done += LEG) {
        await net.produce({ blocks: LEG, signers: SIGNERS });
        await chrome.page.evaluate(readEach, { chainId: net.options.chainId, from: net.tip - LEG, to: net.tip });
        await net.takeLog();
      }
    }),
  );

  const host = await chrome.session.browser.waitForTarget((target) => target.url().includes('offscreen'));
  const page = await host.asPage();
  const { client: devTools } =
    page.workers()[0] ?? (await new Promise((resolve) => page.once('workercreated', resolve)));
  await devTools.send('HeapProfiler.collectGarbage');
  const { usedSize, backingStorageSize = 0 } = await devTools.send('Runtime.getHeapUsage');
  const [heap, store] = [
    usedSize + backingStorageSize,
    (await chrome.session.own.evaluate(() => navigator.storage.estimate())).usage,
  ].map((bytes) => bytes / 1e6);
  printTable(
    'Endurance',
    ['Work', "Worker's heap MB", 'Store MB'],
    [[`Five chains after ${BLOCKS} blocks each`, heap.toFixed(1), store.toFixed(1)]],
  );
  holdTo(50, `Five chains after ${BLOCKS} blocks: heap MB`, 'Chrome', heap);
  holdTo(20, `Five chains after ${BLOCKS} blocks: store MB`, 'Chrome', store);
  await client.close();
  for (const net of nets) await net[Symbol.asyncDispose]();
}
