/** Waiting for a proven value, beside the other light clients and beside no verification at all. */
import { addressNamed } from '../../../demo/chain/cosmos-state.js';
import { sleep } from '../../../src/base/async.js';
import { freshKeys, startNetwork } from '../network.js';
import { holdTo, median, printTable, spread } from '../report.js';

const SAMPLES = Number(process.env.TENDERLIGHT_SAMPLES ?? 5);
/** Long enough that the last look at the tip, the extension's own included, no longer stands for the present. */
const PAUSE_MS = 5500;

const WORK = {
  first: 'First proven value',
  turnover: 'The same, set replaced every 360 blocks',
  later: 'A value in a later block',
  followed: 'A value while the tip is followed',
  plain: 'The same, unverified',
  balances: '20 balances',
  hundred: '100 values at once',
  hundredPlain: 'The same, unverified, in batches',
};

export async function latency({ server, ours, go, rust, panels }) {
  const samples = {};
  const one = () => ({ kind: 'proven', keys: freshKeys() });

  for (const maker of [...ours, go, rust].filter(Boolean)) {
    const note = (work, sample) => {
      samples[work] ??= {};
      samples[work][maker.name] = [...(samples[work][maker.name] ?? []), sample];
    };
    for (const [work, turnover] of [
      ['first', 0],
      ['turnover', 360],
    ]) {
      await using net = await startNetwork(server, { turnover });
      // The first run has the server sign the blocks that this client asks for.
      for (let sample = -1; sample < (maker === rust ? Math.min(3, SAMPLES) : SAMPLES); sample++) {
        const client = await maker.open(net.options);
        const figures = await net.measure(client, one());
        if (sample >= 0) note(work, figures);
        await client.close();
      }
    }
    for (let sample = 0; maker !== rust && sample < SAMPLES; sample++) {
      await using net = await startNetwork(server);
      const client = await maker.open(net.options);
      await client.refresh(net.tip);
      await sleep(maker === go ? 0 : PAUSE_MS);
      await net.produce(10);
      note('later', await net.measure(client, one()));
      if (maker !== go) {
        const jobs = {
          followed: one,
          plain: () => ({ keys: freshKeys() }),
          hundred: () => ({ kind: 'proven', keys: freshKeys(100) }),
          hundredPlain: () => ({ keys: freshKeys(100) }),
        };
        // Each runs once unmeasured, to open its connections.
        for (const [work, job] of Object.entries(jobs))
          note(work, await client.work(job()).then(() => net.measure(client, job())));
        note('balances', await net.measure(client, { kind: 'balances', address: addressNamed('holder of 20') }));
      }
      await client.close();
    }
  }

  const columns = ['roundTrips', 'ms', 'kB', 'cpuMs'];
  const rows = Object.keys(WORK).flatMap((work) =>
    Object.entries(samples[work]).map(([who, list], index) => [
      index === 0 ? WORK[work] : '',
      who,
      ...columns.map((column) => spread(list.map((sample) => sample[column]))),
    ]),
  );
  printTable('Waiting', ['Work', 'Client', 'Round trips', 'ms', 'kB', 'CPU ms'], rows);

  const typical = (work, who, column = 'ms') =>
    samples[work][who] && median(samples[work][who].map((sample) => sample[column]));
  for (const { name } of ours) {
    for (const [work, bound] of [
      ['first', 2],
      ['later', 2],
      ['followed', 1],
      ['balances', 2],
    ])
      holdTo(bound, `${WORK[work]}: round trips`, name, typical(work, name, 'roundTrips'));
    for (const [work, bound] of [
      ['first', 0.25],
      ['turnover', 0.35],
      ['later', 0.4],
    ])
      holdTo(bound, `${WORK[work]}: time ÷ Go's`, name, typical(work, name) / typical(work, 'Go'));
    holdTo(0.45, `${WORK.first}: bytes ÷ Go's`, name, typical('first', name, 'kB') / typical('first', 'Go', 'kB'));
    holdTo(1.15, `${WORK.followed}: time ÷ unverified`, name, typical('followed', name) / typical('plain', name));
    holdTo(2, `${WORK.hundred}: time ÷ unverified`, name, typical('hundred', name) / typical('hundredPlain', name));
  }
  for (const work of ['first', 'turnover']) {
    const bar = (who) => {
      const isOurs = ours.some(({ name }) => name === who);
      return { label: isOurs ? `Tenderlight, ${who}` : who, value: typical(work, who), isOurs };
    };
    panels.push({ title: WORK[work], unit: 'ms', bars: Object.keys(samples[work]).map(bar) });
  }
}
