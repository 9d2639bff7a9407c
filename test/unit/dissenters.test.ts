import { expect, test, vi } from 'vitest';
import { sleep } from '../../src/base/async.js';
import { createMemoryStore } from '../../src/index.js';
import { onFakeTime, settle } from '../support/fake-time.js';
import { forkOf } from '../support/forks.js';
import { b64, never, setUp, simulatedChain, TestNode } from '../support/network.js';
import { refused } from '../support/refusal.js';

onFakeTime();

const asksFor = (wanted, body) => [body].flat().some(({ method }) => method === wanted);
const status = (code, headers) => () => new Response('', { status: code, headers });
const nodesOf = (...chains) => chains.map((chain) => new TestNode(chain));
const endpointsOf = async (net) => (await net.provider.inspect(net.chain.chainId)).endpoints;
const asideOn = async (net) => (await endpointsOf(net)).flatMap(({ host, isSetAside }) => (isSetAside ? host : []));

function withholdCommits(node, excuse = status(503)) {
  node.http = (body) => (asksFor('commit', body) ? excuse(body) : undefined);
}

function dissent(node, excuse) {
  node.tamper.header = ({ header }) => void (header.height >= 50 && Object.assign(header, { app_hash: 'AB' }));
  withholdCommits(node, excuse);
}

/** Reads in a new block, and says how long that took. */
async function timedRead(net) {
  await vi.advanceTimersByTimeAsync(30_000);
  net.chain.produce();
  const started = performance.now();
  const { value, verification } = await settle(net.read());
  expect([value, verification.headerHeight]).toEqual([b64('100'), net.chain.height]);
  return performance.now() - started;
}

const EXCUSES = {
  'HTTP 503': status(503),
  'HTTP 429': status(429),
  'a Retry-After of an hour': status(429, { 'retry-after': '3600' }),
  silence: never,
  'a pruned block': (body) =>
    Response.json({ id: body.id, error: { data: 'height 1 is not available, lowest height is 99' } }),
};

test.each(Object.keys(EXCUSES).flatMap((excuse) => [0, 3].map((index) => [excuse, index])))(
  'a made-up header and then %s, from endpoint %i of five, costs one examination, across a restart too',
  async (excuse, index) => {
    const [chain, store] = [simulatedChain(), createMemoryStore()];
    const nodes = nodesOf(...Array(5).fill(chain));
    dissent(nodes[index], EXCUSES[excuse]);
    using first = setUp({ chain, store, nodes, endpoints: [1, 0, 2, 3, 4].map((at) => `https://node${at}.test`) });
    expect(await timedRead(first)).toBeLessThan(17_000);
    expect(await asideOn(first)).toEqual([`node${index}.test`]);
    for (let round = 0; round < 5; round++) expect(await timedRead(first)).toBeLessThan(50);
    await first.provider.close();

    using second = setUp({ chain, store, nodes, endpoints: [1, 0, 2, 3, 4].map((at) => `https://node${at}.test`) });
    expect(await timedRead(second)).toBeLessThan(50);
    expect((await endpointsOf(second)).find(({ isSetAside }) => isSetAside).problem).toMatch(
      /set aside.*no signatures/,
    );
    expect((await settle(second.ask('getStatus'))).state).toBe('verified');
  },
);

test('a dissenter that is listed first does not stay the primary', async () => {
  using net = setUp({ nodes: 5 });
  dissent(net.node);
  await timedRead(net);
  for (let round = 0; round < 3; round++) await timedRead(net);
  expect(await timedRead(net)).toBeLessThan(50);
});

test('it counts again once it agrees, and its next conflict delays nothing', async () => {
  using net = setUp({ nodes: 3 });
  dissent(net.nodes[2]);
  await timedRead(net);
  Object.assign(net.nodes[2], { tamper: {}, http: undefined });
  await timedRead(net);
  await timedRead(net);
  expect([await asideOn(net), (await settle(net.read())).verification.witnesses]).toEqual([[], 2]);

  dissent(net.nodes[2], never);
  expect(await timedRead(net)).toBeLessThan(50);
  expect(await asideOn(net)).toEqual(['node2.test']);
});

test('while it is set aside it confirms nothing, not even an older block that it has right', async () => {
  using net = setUp({ nodes: 3 });
  dissent(net.nodes[2]);
  await timedRead(net);
  net.nodes[2].tamper = {};
  net.nodes[1].http = status(404);
  await vi.advanceTimersByTimeAsync(25_000);
  const { verification } = await settle(net.ask('getHeader', { height: 10 }));
  // Only hash links, from the block that the honest witness confirmed, are left.
  expect([verification.blockHash, net.node.count('blockchain') > 0]).toEqual([net.chain.block(10).hash, true]);
  expect(await asideOn(net)).toEqual(['node2.test']);
});

test('a late conflict takes nothing back from two other origins', async () => {
  using net = setUp({ nodes: 3 });
  dissent(net.nodes[2]);
  net.nodes[2].http = (body) => (asksFor('commit', body) ? status(503)() : sleep(1000));
  await settle(net.read());
  await vi.advanceTimersByTimeAsync(15_000);
  expect(await net.provider.inspect(net.chain.chainId)).toMatchObject({ latestHeight: 50, error: null });
  expect(await asideOn(net)).toEqual(['node2.test']);
});

function oneHonestAmongFourForked(options) {
  const chain = simulatedChain();
  const fork = forkOf(chain, 40);
  return { fork, ...setUp({ chain, nodes: nodesOf(fork, fork, fork, fork, chain), ...options }) };
}

test('one honest witness among four forked ones halts the chain', async () => {
  using net = oneHonestAmongFourForked();
  await refused(settle(net.read()), 'ATTACK_DETECTED');
});

test.each([
  ['one block', 1, 3],
  ['a thousand blocks', 1000, 1],
])('so does one that the fork always keeps %s ahead of', async (_, lead, stride) => {
  using net = oneHonestAmongFourForked();
  async function readLater(blocks) {
    for (let block = 0; block < blocks; block++) {
      await vi.advanceTimersByTimeAsync(2000);
      net.chain.produce();
      while (net.fork.height < net.chain.height + lead) net.fork.produce({ timeMs: Date.now() + 1 });
    }
    await settle(net.read().catch(() => {}));
  }
  for (let round = 0; round < 2; round++) await readLater(stride);
  await vi.advanceTimersByTimeAsync(100);
  await refused(settle(net.read()), 'ATTACK_DETECTED');
});

test('an honest witness that always lags is asked for an earlier block once a minute, and is not blamed', async () => {
  using net = setUp({ nodes: 3 });
  net.nodes[2].lag = 1;
  for (let round = 0; round < 15; round++) {
    for (let block = 0; block < 3; block++) {
      await vi.advanceTimersByTimeAsync(2000);
      net.chain.produce();
    }
    await settle(net.read());
  }
  const asked = net.nodes[2].calls.map(({ params }) => Number(params.height)).filter(Boolean);
  expect(asked.filter((height, index) => height < asked[index - 1])).toHaveLength(2);
  expect(await asideOn(net)).toEqual([]);
  expect(await net.endpointStates()).not.toContain('banned');
});

test('so does one that was set aside, as soon as its commits get through', async () => {
  using net = oneHonestAmongFourForked();
  withholdCommits(net.nodes[4]);
  await settle(net.read());
  net.nodes[4].http = undefined;
  await vi.advanceTimersByTimeAsync(30_000);
  for (const chain of [net.chain, net.fork]) chain.produce();
  await settle(net.read().catch(() => {}));
  await vi.advanceTimersByTimeAsync(100);
  await refused(settle(net.read()), 'ATTACK_DETECTED');
});

test("a primary cannot use up the honest witness's rate limit, by having our proofs sent there", async () => {
  using net = oneHonestAmongFourForked();
  for (const liar of net.nodes.slice(0, 4))
    liar.tamper.abci_query = () => ({ response: { code: 1, log: 'ask another' } });
  let nextAllowed = 0;
  net.nodes[4].http = () => {
    if (performance.now() < nextAllowed) return status(429)();
    nextAllowed = performance.now() + 900;
  };
  const reads = Array.from({ length: 300 }, (_, i) => sleep(i * 50).then(() => net.read(`key ${i}`)));
  const outcomes = await settle(Promise.allSettled(reads));
  expect(outcomes.filter(({ status }) => status === 'fulfilled')).toEqual([]);
  await refused(settle(net.read()), 'ATTACK_DETECTED');
});

/** The notes of format version 1, before dissenters were recorded in them. */
async function storeWithOldDispute(chain, origin, doubt = {}, store = createMemoryStore()) {
  await store.chain(chain.chainId).writeNotes({
    root: chain.trustRoot(5),
    bans: { 'https://node3.test': { code: 'INVALID_PROOF', message: 'it lied' } },
    disputes: { [origin]: { above: 5, below: null, height: 50, reason: 'it answered HTTP 503', ...doubt } },
    trail: [],
  });
  return store;
}

test.each([{}, { height: 30 }])(
  'a stored dispute gets one more hearing, and then yields to a read of %j',
  async (params) => {
    const chain = simulatedChain();
    using net = setUp({ chain, nodes: 4, store: await storeWithOldDispute(chain, 'https://node2.test') });
    net.nodes[2].http = status(503);
    expect((await settle(net.read('alice', params))).value).toBe(b64('100'));
    expect([await asideOn(net), (await net.endpointStates())[3]]).toEqual([['node2.test'], 'banned']);
  },
);

test('that hearing is at a height which the witness has, however far the others have run ahead', async () => {
  const chain = simulatedChain();
  const fork = forkOf(chain, 40);
  for (let i = 0; i < 5; i++) fork.produce();
  using net = setUp({
    chain,
    nodes: nodesOf(fork, fork, chain),
    store: await storeWithOldDispute(chain, 'https://node2.test'),
  });
  await refused(settle(net.read()), 'ATTACK_DETECTED');
});

test('a witness cannot put that hearing off by creeping up from behind', async () => {
  const chain = simulatedChain();
  using net = setUp({ chain, nodes: 3, store: await storeWithOldDispute(chain, 'https://node2.test') });
  net.nodes[2].lag = 20;
  net.nodes[2].tamper.header = (_, { height }) => void (height || net.nodes[2].lag--);
  expect((await settle(net.read())).verification.headerHeight).toBe(50);
});

test('a primary that lags behind a dispute does not keep it open', async () => {
  const chain = simulatedChain();
  const store = await storeWithOldDispute(chain, 'https://node2.test', { isExamined: true });
  using net = setUp({ chain, nodes: 5, store });
  net.node.lag = 3;
  net.nodes[2].http = status(503);
  expect((await settle(net.read())).verification.headerHeight).toBe(50);
});

test('a dispute over an old block is heard although no new block comes', async () => {
  const [chain, store] = [simulatedChain(), createMemoryStore()];
  using first = setUp({ chain, nodes: 3, store });
  await settle(first.read());
  await first.provider.close();
  await storeWithOldDispute(chain, 'https://node2.test', { below: 50, height: 20 }, store);
  using net = setUp({ chain, nodes: 3, store });
  net.nodes[2].http = status(503);
  expect((await settle(net.read())).verification.headerHeight).toBe(50);
});

test('an origin that ends its dispute by agreeing gets no second examination that holds up answers', async () => {
  const chain = simulatedChain();
  const store = await storeWithOldDispute(chain, 'https://node2.test', { isExamined: true });
  using net = setUp({ chain, nodes: 3, store });
  await settle(net.read());
  dissent(net.nodes[2], never);
  expect(await timedRead(net)).toBeLessThan(300);
});

test('the quick word of one that is set aside does not cut short the wait for a slow witness', async () => {
  using net = setUp({ nodes: 3 });
  dissent(net.nodes[2]);
  await timedRead(net);
  net.nodes[1].http = () => sleep(600);
  await settle(net.ask('getHeader', { height: 10 }));
  expect(net.node.count('blockchain')).toBe(0);
});

test('a conflict that comes while the block is being stored delays the answer, and does not fail it', async () => {
  const [chain, store] = [simulatedChain(), createMemoryStore()];
  const disk = store.chain(chain.chainId);
  const update = disk.update.bind(disk);
  disk.update = (block, ...rest) => sleep(block.header.height === 50 ? 400 : 0).then(() => update(block, ...rest));
  using net = setUp({ chain, nodes: 3, store });
  dissent(net.nodes[2]);
  net.nodes[2].http = (body) => (asksFor('commit', body) ? status(503)() : sleep(400));
  expect((await settle(net.read())).value).toBe(b64('100'));
});
