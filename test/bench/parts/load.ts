/** What the extension asks of nodes, active and idle, and what it adds to a page. */
import { statSync } from 'node:fs';
import { sleep } from '../../../src/base/async.js';
import { freshKeys, startNetwork } from '../network.js';
import { holdTo, printTable } from '../report.js';

const BLOCK_MS = 6000;
const FOLLOWING_ENDS_MS = 22_000;

export async function load({ server, browsers: [extension] }) {
  holdTo(
    5,
    'Injected into every page: kB',
    'Chrome',
    (statSync('dist/chrome/inpage.js').size + statSync('dist/chrome/relay.js').size) / 1000,
  );
  if (!extension) return;
  await using net = await startNetwork(server);
  const client = await extension.open(net.options);
  const rows = [];
  async function during(what, activity) {
    await net.takeLog();
    await activity();
    await sleep(500);
    const log = await net.takeLog();
    rows.push([what, log.length, (log.reduce((sum, { bytes }) => sum + bytes, 0) / 1000).toFixed(1)]);
    return log.length;
  }
  const aMinuteOfReads = (kind) => async () => {
    for (let block = 0; block < 60_000 / BLOCK_MS; block++)
      await Promise.all([net.produce(), sleep(BLOCK_MS), client.work({ kind, keys: freshKeys() })]);
  };

  await client.work({ kind: 'proven', keys: freshKeys() });
  await sleep(3000);
  await during('A minute with a read in each of 10 blocks', aMinuteOfReads('proven'));
  await sleep(FOLLOWING_ENDS_MS);
  holdTo(
    0,
    'No page using a chain: requests in a minute',
    extension.name,
    await during('An idle minute', () => sleep(60_000)),
  );
  await during('The same reads, unverified', aMinuteOfReads('plain'));
  await net.produce(100);
  await during('One refresh, with the proof of the unbonding time', async () => {
    await extension.session.own.evaluate(() =>
      chrome.storage.session.clear().then(() => chrome.alarms.create('upkeep', { when: Date.now() })),
    );
    await sleep(3000);
  });
  await client.close();
  printTable('Load on nodes', ['Work', 'Requests', 'kB'], rows);
}
