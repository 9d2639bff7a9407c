/** Skipping against sequential verification, from block 100 to 1000, as the validators change faster. */
import { node } from '../clients.js';
import { freshKeys } from '../names.js';
import { startNetwork } from '../network.js';
import { holdTo, Samples } from '../report.js';

export async function schedules({ server, panels }) {
  const [samples, bars] = [new Samples(), []];
  for (const turnover of [0, 360, 90]) {
    const work = turnover ? `Set replaced every ${turnover} blocks` : 'Unchanged set';
    await using net = await startNetwork(server, { turnover, presign: true });
    for (const schedule of ['skipping', 'sequential']) {
      const client = await node.open({ ...net.options, schedule });
      const figures = await net.measure(client, { kind: 'proven', keys: freshKeys(), height: 999 });
      samples.note(work, schedule, { ...figures, steps: await client.call('steps', net.options.chainId) });
      bars.push({ label: `${turnover || 'never'}: ${schedule}`, value: figures.ms, isOurs: schedule === 'skipping' });
      client.close();
    }
  }
  samples.print('Schedules', ['steps', 'roundTrips', 'ms', 'kB']);
  holdTo(1, 'Skipping, with an unchanged set: steps', node.name, samples.typical('Unchanged set', 'skipping', 'steps'));
  panels.push({ title: '900 blocks, by the blocks in which the set is replaced', unit: 'ms', bars });
}
