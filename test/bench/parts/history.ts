/** A value far below the trust root, from a cold start, with five endpoints. */
import { freshKeys } from '../names.js';
import { startNetwork } from '../network.js';
import { holdTo, Samples } from '../report.js';

const ROOT = 2_000_000;
/** A tenth of the seats changes hands in a million blocks. */
const TURNOVER = 10_000_000;

export async function history({ server, ours }) {
  const samples = new Samples();
  const settings = { height: ROOT + 5, root: ROOT, endpoints: 5, turnover: TURNOVER, powers: 'changing' };
  for (const depth of [14_000, 1_000_000]) {
    const work = `${depth.toLocaleString('en')} blocks below the root`;
    await using net = await startNetwork(server, settings);
    const job = () => ({ kind: 'proven', keys: freshKeys(), height: ROOT - depth });
    // The first run has the server make the blocks that are asked for.
    for (const [index, maker] of [ours[0], ...ours].entries()) {
      const client = await maker.open(net.options);
      await net.takeLog();
      const figures = await net.measure(client, job());
      await client.close();
      if (index === 0) continue;
      samples.note(work, maker.name, figures);
      holdTo(3, `${work}: round trips`, maker.name, figures.roundTrips);
      holdTo(15, `${work}: requests`, maker.name, figures.requests);
    }
  }
  samples.print('History', ['roundTrips', 'requests', 'kB', 'ms']);
}
