/** What the extension asks of nodes by itself, to keep trust alive. */
import { sleep } from '../../../src/base/async.js';
import { openAll } from '../clients.js';
import { startRunningNetwork, totalsOf } from '../network.js';
import { Samples } from '../report.js';

const CHECK_MS = 2000;

export async function load({ server, browsers: [extension] }) {
  if (!extension) return;
  const samples = new Samples();
  for (const powers of ['steady', 'changing']) {
    await using net = await startRunningNetwork(server, { powers });
    await using _ = await openAll([extension], () => [net.options]);
    await sleep(2 * CHECK_MS);
    await net.takeLog();
    await extension.session.own.evaluate(() =>
      chrome.storage.session.clear().then(() => chrome.alarms.create('upkeep', { when: Date.now() })),
    );
    await sleep(CHECK_MS);
    const work = `One refresh with the proof of the unbonding time, ${powers} powers`;
    samples.note(work, extension.name, totalsOf(await net.takeLog()));
  }
  samples.print('Upkeep', ['requests', 'kB']);
}
