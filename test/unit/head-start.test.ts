import { expect, test, vi } from 'vitest';
import { createHeadStart } from '../../extension/worker/head-start.js';
import { createGateway } from '../../src/gateway/index.js';
import { alice, bob, cosmosChain } from '../support/cosmos.js';
import { onFakeTime } from '../support/fake-time.js';
import { watched } from '../support/watched.js';

onFakeTime();

const balanceOf = (address) => ({ path: `/cosmos/bank/v1beta1/balances/${address}/by_denom?denom=uatom` });
const UNPROVABLE = { path: '/cosmos/base/tendermint/v1beta1/node_info' };

/** A site on a chain of one-second blocks, whose requests are served as the worker serves them. */
function site(headStart = createHeadStart()) {
  const chain = cosmosChain();
  const { chainId } = chain;
  setInterval(() => chain.produce(), 1000);
  const net = watched({ chain });

  async function askAfter(pauseMs, { path, headers }, caller = 'https://dapp.test') {
    await vi.advanceTimersByTimeAsync(pauseMs);
    const request = { url: `https://rest.test${path}`, body: null };
    let response;
    const { roundTrips } = await net.cost(async () => {
      const provider = await headStart({ caller, chainId, request }, net.provider);
      response = await createGateway(provider, { chainId })(request.url, { headers });
    });
    await vi.advanceTimersByTimeAsync(200);
    const batches = net.log.map(({ methods }) => methods);
    const answer = [response.headers.get('tenderlight-status'), await response.json()];
    const isAhead = batches.some((methods) => methods.includes('commit') && !methods.includes('abci_query'));
    return { answer, roundTrips, requests: batches.length, isAhead, isLooking: batches.flat().includes('commit') };
  }
  return { chain, askAfter, [Symbol.dispose]: net[Symbol.dispose] };
}

test('a site that polls gets the same answer in one round trip, with the block asked for first, for one more request', async () => {
  const thirdRead = async (headStart) => {
    using polling = site(headStart);
    for (const address of [alice, bob]) await polling.askAfter(5000, balanceOf(address));
    return await polling.askAfter(5000, balanceOf(alice));
  };
  const without = await thirdRead(async (_, provider) => provider);
  expect(without).toMatchObject({ answer: ['proven', {}], roundTrips: 1, isAhead: false });
  expect(await thirdRead()).toEqual({ ...without, isAhead: true, requests: without.requests + 1 });
});

test('another address is the same kind of request; another site, or one with no pause before it, gets no head start', async () => {
  using polling = site();
  await polling.askAfter(5000, balanceOf(alice));
  const reads = [
    await polling.askAfter(5000, balanceOf(bob)),
    await polling.askAfter(5000, balanceOf(bob), 'https://other.test'),
    await polling.askAfter(2000, balanceOf(bob)),
  ];
  expect(reads).toMatchObject([true, false, false].map((isAhead) => ({ isAhead, isLooking: true })));
});

test('what has no proof costs no request, though it is polled in turn with a balance', async () => {
  using polling = site();
  for (let round = 0; round < 3; round++) {
    await polling.askAfter(3000, balanceOf(alice));
    expect(await polling.askAfter(3000, UNPROVABLE)).toMatchObject({ answer: ['refused', {}], requests: 0 });
  }
});

test('polling at a fixed height costs one needless look at the tip, and no more', async () => {
  using polling = site();
  const old = { ...balanceOf(alice), headers: { 'x-cosmos-block-height': String(polling.chain.height - 1) } };
  const first = await polling.askAfter(3000, old);
  const later = [];
  while (later.length < 3) later.push(await polling.askAfter(3000, old));
  expect(later).toMatchObject([true, false, false].map((isLooking) => ({ isLooking, answer: first.answer })));
  expect(first.answer[0]).toBe('proven');
});

test('a look that fails ends its request in the usual error, and the next gets no head start', async () => {
  using polling = site();
  await polling.askAfter(5000, balanceOf(alice));
  const halt = vi.spyOn(polling.chain, 'produce').mockReturnValue();
  const { answer } = await polling.askAfter(200_000, balanceOf(alice));
  expect(answer).toMatchObject(['refused', { message: expect.stringMatching(/^STALE/) }]);
  halt.mockRestore();
  await vi.advanceTimersByTimeAsync(30_000);
  expect(await polling.askAfter(5000, balanceOf(alice))).toMatchObject({ answer: ['proven', {}], isAhead: false });
});
