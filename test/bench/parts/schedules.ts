/** Skipping against sequential verification, from block 100 to 1000, as the validators change faster. */
import { node } from '../clients.js';
import { freshKeys, startNetwork } from '../network.js';
import { holdTo, printTable } from '../report.js';

export async function schedules({ server, panels }) {
  const runs = [];
  for (const turnover of [0, 1440, 360, 90]) {
    await using net = await startNetwork(server, { turnover, presign: true });
    for (const schedule of ['skipping', 'sequential']) {
      const client = await node.open({ ...net.options, schedule });
      const figures = await net.measure(client, { kind: 'proven', keys: freshKeys(), height: 999 });
      runs.push({
        ...figures,
        schedule,
        turnover: turnover || 'never',
        steps: await client.call('steps', net.options.chainId),
      });
      client.close();
    }
  }
  const rows = runs.map(({ turnover, schedule, steps, roundTrips, ms, kB }) => [
    turnover,
    schedule,
    steps,
    roundTrips,
    ms,
    Math.round(kB),
  ]);
  printTable('Schedules', ['Set replaced every', 'Schedule', 'Steps', 'Round trips', 'ms', 'kB'], rows);
  holdTo(1, 'Skipping, with an unchanged set: steps', 'Node', runs[0].steps);
  for (const [title, unit] of [
    ['Steps', 'steps'],
    ['Time', 'ms'],
  ]) {
    const bars = runs.map((run) => ({
      label: `${run.turnover}: ${run.schedule}`,
      value: run[unit],
      isOurs: run.schedule === 'skipping',
    }));
    panels.push({ title: `${title}, by the blocks in which the set is replaced`, unit, bars });
  }
}
