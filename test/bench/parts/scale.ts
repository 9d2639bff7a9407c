/** Ten times the work, with no delay added. Memory is what stays after a collection, with the answer held. */
import { addressNamed } from '../../../demo/chain/cosmos-state.js';
import { node } from '../clients.js';
import { freshKeys, startNetwork } from '../network.js';
import { holdTo, median, printTable, spread } from '../report.js';

const [WARM_UPS, SAMPLES] = [3, 7];

async function sampled(server, settings, job) {
  await using net = await startNetwork(server, { delayMs: 0, ...settings });
  const client = await node.open(net.options);
  const figures = { ms: [], kB: [] };
  for (let sample = -WARM_UPS; sample < SAMPLES; sample++) {
    await client.call('open', net.options);
    if (job.kind === 'balances') await client.refresh();
    const { ms } = await net.measure(client, job);
    const held = await client.call('retainedBytes');
    await client.call('forget');
    const kB = (held - (await client.call('retainedBytes'))) / 1000;
    if (sample >= 0) for (const [name, value] of Object.entries({ ms, kB })) figures[name].push(value);
  }
  client.close();
  return figures;
}

export async function scale({ server }) {
  const rows = [];
  const cases = {
    validators: [180, (validators) => sampled(server, { validators }, { kind: 'proven', keys: freshKeys() })],
    'list entries': [
      100,
      (entries) => sampled(server, {}, { kind: 'balances', address: addressNamed(`holder of ${entries}`) }),
    ],
  };
  for (const [what, [size, run]] of Object.entries(cases)) {
    const [small, large] = [await run(size), await run(10 * size)];
    rows.push(
      [`${size} ${what}`, spread(small.ms), spread(small.kB)],
      [`${10 * size} ${what}`, spread(large.ms), spread(large.kB)],
    );
    holdTo(12, `Ten times the ${what}: time`, 'Node', median(large.ms) / median(small.ms));
    holdTo(12, `Ten times the ${what}: memory`, 'Node', median(large.kB) / median(small.kB));
  }
  printTable('Scale', ['Size', 'ms', 'Memory kB'], rows);
}
