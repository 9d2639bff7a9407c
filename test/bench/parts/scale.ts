/** Ten times the work, with no delay added. Memory is what stays after a collection, with the answer held. */
import { node } from '../clients.js';
import { freshKeys, holderOf } from '../names.js';
import { startNetwork } from '../network.js';
import { holdTo, SAMPLES, Samples } from '../report.js';

const WARM_UPS = 3;

/** By what is scaled: the smaller size, and for a size its chain's settings and its job. */
const CASES = {
  validators: [180, (validators) => [{ validators }, { kind: 'proven', keys: freshKeys() }]],
  'list entries': [
    100,
    (size) => [{}, { kind: 'request', method: 'getBalances', params: { address: holderOf(size) } }],
  ],
};

async function measureCold(net, client, job) {
  await client.call('open', net.options);
  if (job.kind === 'request') await client.call('refresh', net.options.chainId);
  const { ms } = await net.measure(client, job);
  const held = await client.call('retainedBytes');
  await client.call('forget');
  return { ms, heldKB: (held - (await client.call('retainedBytes'))) / 1000 };
}

export async function scale({ server }) {
  const samples = new Samples();
  for (const [what, [smaller, caseOf]] of Object.entries(CASES)) {
    const sides = [];
    for (const size of [smaller, 10 * smaller]) {
      const [settings, job] = caseOf(size);
      const net = await startNetwork(server, { delayMs: 0, ...settings });
      sides.push({ work: `${size} ${what}`, job, net, client: await node.open(net.options) });
    }
    for (let round = -WARM_UPS; round < 2 * SAMPLES; round++) {
      for (const { work, job, net, client } of sides) {
        const figures = await measureCold(net, client, job);
        if (round >= 0) samples.note(work, node.name, figures);
      }
    }
    for (const { net, client } of sides) await Promise.all([client.close(), net[Symbol.asyncDispose]()]);
    const [small, large] = sides.map(({ work }) => [work, node.name]);
    holdTo(12, `Ten times the ${what}: time`, node.name, samples.ratio('ms', large, small));
    holdTo(12, `Ten times the ${what}: memory`, node.name, samples.ratio('heldKB', large, small));
  }
  samples.print('Scale', ['ms', 'heldKB']);
}
