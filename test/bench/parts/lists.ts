/** Long lists and counts through the proof tree, in Node. */
import { toBase64 } from '../../../src/base/bytes.js';
import { VALIDATORS } from '../../../src/cosmos/keys.js';
import { node, openAll } from '../clients.js';
import { COUNTED, LISTED } from '../names.js';
import { COUNTING_DELAY_MS, startNetwork } from '../network.js';
import { holdTo, Samples } from '../report.js';

const WORK = {
  first: `A list of ${LISTED}, first read`,
  far: `The same, with ${COUNTING_DELAY_MS} ms a request`,
  unchanged: 'The list in a later block, unchanged',
  changed: 'The list with 3 entries changed',
  limited: 'The first read on three endpoints of 5 requests a second',
  count: `The count of ${COUNTED.toLocaleString('en')} entries`,
};

const LIST = {
  method: 'getRange',
  params: { store: 'staking', prefix: toBase64(VALIDATORS), limit: 1000 },
  size: LISTED,
};
const COUNT = { method: 'getCount', params: { store: 'bank', prefix: 'Ag==' }, size: COUNTED };

export async function lists({ server }) {
  const samples = new Samples(Object.values(WORK));
  async function onChain(settings, { size, ...request }, reads) {
    await using net = await startNetwork(server, settings);
    await using clients = await openAll([node], () => [net.options]);
    for (const [work, changes] of reads) {
      if (changes !== undefined) {
        await net.produce({ blocks: 2, write: ['validators', changes] });
        await clients[0].call('refresh', net.options.chainId);
        await net.takeLog();
      }
      const { value, ...figures } = await net.measure(clients[0], { kind: 'request', wantsValue: true, ...request });
      if ((value.entries?.length ?? value) !== size || figures.behind > 0) throw new Error(`${work}: a wrong answer`);
      samples.note(work, node.name, figures);
    }
  }
  await onChain({ contents: 'staking' }, LIST, [[WORK.first], [WORK.unchanged, 0], [WORK.changed, 3]]);
  await onChain({ contents: 'staking', endpoints: 3, perSecond: 5 }, LIST, [[WORK.limited]]);
  await onChain({ contents: 'staking', delayMs: COUNTING_DELAY_MS }, LIST, [[WORK.far]]);
  await onChain({ contents: 'counted' }, COUNT, [[WORK.count]]);
  samples.print('Lists', ['roundTrips', 'proofs', 'requests', 'refused', 'kB', 'ms']);

  const figure = (work, column) => samples.typical(work, node.name, column);
  const hold = (bound, work, what, value) => holdTo(bound, `${work}: ${what}`, node.name, value);
  hold(2, WORK.first, 'round trips', figure(WORK.far, 'roundTrips'));
  for (const [name, bound] of Object.entries({ first: 105, unchanged: 4, changed: 14, count: 2 }))
    hold(bound, WORK[name], 'proofs', figure(WORK[name], 'proofs'));
  hold(20, WORK.limited, 'seconds', figure(WORK.limited, 'ms') / 1000);
  hold(1 / 3, WORK.limited, 'share refused', figure(WORK.limited, 'refused') / figure(WORK.limited, 'requests'));
}
