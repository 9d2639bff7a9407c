import { describe, expect, test } from 'vitest';
import { withUnbonding } from '../../extension/shared/periods.js';
import { buildPresets } from '../../scripts/presets.js';
import { sleep } from '../../src/base/async.js';
import { extendTrail } from '../../src/chain/trail.js';
import { surveyOperators } from '../../src/setup/operator-survey.js';
import { forkOf } from '../support/forks.js';
import { simulatedChain, TestNode } from '../support/network.js';

const chain = simulatedChain();
const honest = (settings) => Object.assign(new TestNode(chain), settings);

async function survey(nodes, rename = (operator) => operator) {
  const seen = [];
  await surveyOperators({
    chainId: chain.chainId,
    operators: nodes.map((_, index) => rename({ name: `n${index}`, url: `https://node${index}.test/${index}` })),
    fetch: (url, init) => nodes[Number(url.at(-1))].fetch(url, init),
    signal: new AbortController().signal,
    onChange: (state) => seen.push(state),
  });
  return { ...seen.at(-1), outcomes: [...new Set(seen.map(({ outcome }) => outcome))] };
}

describe.concurrent('asking operators', () => {
  test('they agree on a block that all of them have', async () => {
    expect(await survey([honest(), honest({ lag: 2 }), honest({ lag: 1 })])).toMatchObject({
      outcome: 'agreed',
      block: chain.trustRoot(48),
    });
  });

  test('one operator, or one origin, counts once', async () => {
    const nodes = [honest(), honest(), honest()];
    expect((await survey(nodes, (operator) => ({ ...operator, name: 'same' }))).outcome).toBe('too-few');
    expect((await survey(nodes, ({ name, url }) => ({ name, url: url.replace(/node\d/, 'node') }))).outcome).toBe(
      'too-few',
    );
  });

  test('an old block is not agreed on', async () => {
    const { outcome, replies } = await survey(
      [1, 2, 3].map(() => new TestNode(simulatedChain({ tipTimeMs: Date.now() - 7_200_000 }))),
    );
    expect([outcome, replies[0].problem]).toEqual(['too-few', expect.stringMatching(/2 hours old.*clock/)]);
  });

  test('one that differs late overturns the agreement', async () => {
    const late = Object.assign(new TestNode(forkOf(chain, 10)), { http: () => sleep(2500) });
    expect((await survey([honest(), honest(), honest(), late])).outcomes).toEqual(['asking', 'agreed', 'disagreed']);
  });

  test('three that claim to be far ahead cannot leave an honest one out', async () => {
    const forged = forkOf(chain, 10);
    while (forged.height < 500) forged.produce();
    expect((await survey([...[1, 2, 3].map(() => new TestNode(forged)), honest()])).outcome).toBe('disagreed');
  });
});

test('every preset has three or more HTTPS operators, each on its own host', () => {
  const presets = buildPresets();
  expect(presets.map(({ chainId }) => chainId)).toEqual(
    expect.arrayContaining(['cosmoshub-4', 'osmosis-1', 'celestia']),
  );
  expect(presets.map(({ chainId }) => chainId)).not.toContain('pacific-1');
  for (const { operators } of presets) {
    expect(operators.length).toBeGreaterThanOrEqual(3);
    expect(new Set(operators.map(({ url }) => url.startsWith('https://') && new URL(url).hostname)).size).toBe(
      operators.length,
    );
  }
});

test.each([
  ['operators', undefined, 90, 60],
  ['operators', 300, 3000, 200],
  ['typed', undefined, 90, 200],
  ['typed', 300, 90, 60],
])('a period of 200 from %s, with unbonding %s then %i, becomes %i', (kind, before, after, period) => {
  expect(
    withUnbonding({ source: { kind }, trustingPeriodSeconds: 200, unbondingSeconds: before }, after)
      .trustingPeriodSeconds,
  ).toBe(period);
});

test('the trail keeps its long skips while single blocks pile up', () => {
  let trail = extendTrail([], { from: 1, to: 900, steps: 1, share: 40 }, 1);
  for (let from = 900; from < 1000; from++) trail = extendTrail(trail, { from, to: from + 1, steps: 1, share: 99 }, 1);
  expect(trail[0]).toEqual({ from: 1, to: 900, steps: 1, share: 40 });
  expect([trail.length, trail.at(-1).to, trail.reduce((sum, { steps }) => sum + steps, 0)]).toEqual([5, 1000, 101]);
});
