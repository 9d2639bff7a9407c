/** Waiting for a proven value, beside the other light clients and beside no verification at all. */
import { sleep } from '../../../src/base/async.js';
import { openAll } from '../clients.js';
import { freshKeys, holderOf, SMALL_HOLDERS } from '../names.js';
import { startNetwork, startRunningNetwork } from '../network.js';
import { holdTo, SAMPLES, Samples } from '../report.js';

/** Long enough that the last look at the tip, the extension's own included, no longer stands for the present. */
const PAUSE_MS = 3500;
/** Pivots that were asked for ahead may still be on their way, and their bytes must not fall to the next client. */
const BISECTION_SETTLES_MS = 500;
/** The Rust client is in no ratio, and its runs are long. */
const RUST_SAMPLES = Math.min(3, SAMPLES);

const WORK = {
  first: 'First proven value',
  turnover: 'First proven value, set replaced every 360 blocks',
  later: 'A value in a block that was not foreseen',
  balances: '20 balances',
  hundred: '100 values at once',
  hundredPlain: '100 values at once, unverified',
};

const proven = (count) => ({ kind: 'proven', keys: freshKeys(count) });

async function firstValues(server, turnover, makers, rounds, note) {
  await using net = await startNetwork(server, { turnover });
  for (let round = 0; round < rounds; round++) {
    for (const maker of makers) {
      const client = await maker.open(net.options);
      await net.takeLog();
      note(maker.name, await net.measure(client, proven(), BISECTION_SETTLES_MS));
      await client.close();
    }
  }
}

async function laterValues({ server, ours, go }, samples) {
  await using net = await startNetwork(server);
  await using clients = await openAll([...ours, go].filter(Boolean), () => [net.options]);
  for (const client of clients) await net.measure(client, proven());
  for (let round = 0; round < SAMPLES; round++) {
    await sleep(PAUSE_MS);
    // By turns far more and far fewer blocks than were due, so that the guess of the height fails.
    await net.produce({ blocks: round % 2 === 0 ? 600 : 30 });
    for (const client of clients) samples.note(WORK.later, client.name, await net.measure(client, proven()));
  }
}

async function manyValues({ server, ours }, samples) {
  await using net = await startRunningNetwork(server, { blockMs: 6000 });
  await using clients = await openAll(ours, () => [net.options]);
  // Round 0 opens the connections.
  for (let round = 0; round <= Math.min(SAMPLES, SMALL_HOLDERS - 1); round++) {
    for (const client of clients) {
      await net.measure(client, proven());
      for (const [work, job] of [
        [WORK.hundred, proven(100)],
        [WORK.hundredPlain, { kind: 'unverified', keys: freshKeys(100) }],
        [WORK.balances, { kind: 'request', method: 'getBalances', params: { address: holderOf(20, round) } }],
      ]) {
        const figures = await net.measure(client, job);
        if (round > 0) samples.note(work, client.name, figures);
      }
    }
  }
}

export async function latency(bench) {
  const { server, ours, go, rust, panels } = bench;
  const samples = new Samples(Object.values(WORK));
  for (const [work, turnover] of [
    [WORK.first, 0],
    [WORK.turnover, 360],
  ]) {
    const note = (who, sample) => samples.note(work, who, sample);
    await firstValues(server, turnover, [...ours, go].filter(Boolean), SAMPLES, note);
    if (rust) await firstValues(server, turnover, [rust], RUST_SAMPLES, note);
  }
  await laterValues(bench, samples);
  await manyValues(bench, samples);
  samples.print('Waiting', ['roundTrips', 'ms', 'kB', 'cpuMs']);

  for (const { name } of ours) {
    const overGo = (work, column) => samples.ratio(column, [work, name], [work, 'Go']);
    for (const work of [WORK.first, WORK.later, WORK.balances])
      holdTo(2, `${work}: round trips`, name, samples.typical(work, name, 'roundTrips'));
    holdTo(0.25, `${WORK.first}: time ÷ Go's`, name, overGo(WORK.first, 'ms'));
    holdTo(0.45, `${WORK.first}: bytes ÷ Go's`, name, overGo(WORK.first, 'kB'));
    holdTo(0.35, `${WORK.turnover}: time ÷ Go's`, name, overGo(WORK.turnover, 'ms'));
    holdTo(0.4, `${WORK.later}: time ÷ Go's`, name, overGo(WORK.later, 'ms'));
    const hundred = samples.ratio('ms', [WORK.hundred, name], [WORK.hundredPlain, name]);
    holdTo(2, `${WORK.hundred}: time ÷ unverified`, name, hundred);
  }
  const bar = (who) => {
    const isOurs = ours.some(({ name }) => name === who);
    return { label: isOurs ? `Tenderlight, ${who}` : who, value: samples.typical(WORK.first, who), isOurs };
  };
  panels.push({ title: WORK.first, unit: 'ms', bars: samples.clientsOf(WORK.first).map(bar) });
}
