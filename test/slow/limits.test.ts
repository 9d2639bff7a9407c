import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SITE_LIMITS, withinSiteLimits } from '../../extension/background/site-limits.js';
import { deferred } from '../../src/base/async.js';
import { createMemoryStore } from '../../src/index.js';
import { b64, never, setUp } from '../support/network.js';
import { refused } from '../support/refusal.js';

test('endpoints that go past each limit get LIMIT_EXCEEDED, under a cap of 192 MB and 50 s', async () => {
  const args = ['--max-old-space-size=192', '--import', 'tsx', 'test/stress/past-the-limits.ts'];
  const outcomes = JSON.parse((await promisify(execFile)(process.execPath, args, { timeout: 50_000 })).stdout);
  expect(outcomes).toEqual({
    'an endless reply': expect.stringMatching(/^LIMIT_EXCEEDED.*larger than/),
    'deep nesting': expect.stringMatching(/^LIMIT_EXCEEDED.*nests/),
    'a billion validators': expect.stringMatching(/^LIMIT_EXCEEDED.*validators/),
    'validators one to a page': expect.stringMatching(/^LIMIT_EXCEEDED.*pages/),
    'too many votes': expect.stringMatching(/^LIMIT_EXCEEDED.*validators/),
    'a deep proof': expect.stringMatching(/^LIMIT_EXCEEDED.*levels deep/),
    'an endless bisection': expect.stringMatching(/^LIMIT_EXCEEDED.*steps/),
    'a far height below the root': expect.stringMatching(/^LIMIT_EXCEEDED.*blocks below/),
  });
});

test.each([
  ['a read', (net) => net.read()],
  ["the owner's read of the unbonding time", (net) => net.provider.unbondingSeconds(net.chain.chainId)],
])('%s ends after 150 s, even if the store never answers', async (_, read) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  using net = setUp({ store: { chain: (id) => Object.assign(createMemoryStore().chain(id), { readNotes: never }) } });
  const ended = vi.fn();
  read(net).then(ended, ended);
  await vi.advanceTimersByTimeAsync(149_999);
  expect(ended).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(ended).toHaveBeenCalledWith(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
});

test("a site's requests in flight, their size and their rate are bounded, and other sites do not notice", async () => {
  const gate = deferred();
  const held = Array.from({ length: SITE_LIMITS.inFlight }, () =>
    withinSiteLimits('https://busy', 1, () => gate.promise),
  );
  await refused(
    withinSiteLimits('https://busy', 1, async () => 1),
    'LIMIT_EXCEEDED',
    /requests in flight/,
  );
  held.push(withinSiteLimits('https://large', SITE_LIMITS.charactersInFlight, () => gate.promise));
  await refused(
    withinSiteLimits('https://large', 1, async () => 1),
    'LIMIT_EXCEEDED',
    /characters/,
  );
  expect(await withinSiteLimits('https://calm', 1, async () => 1)).toBe(1);
  gate.resolve();
  await Promise.all(held);
  const flood = async () => {
    for (let i = 0; i < 100 * SITE_LIMITS.burst; i++) await withinSiteLimits('https://busy', 1, async () => 1);
  };
  await refused(flood(), 'LIMIT_EXCEEDED', /a second/);
});

test("a busy site's requests do not stand before another's", async () => {
  using net = setUp();
  await net.read();
  const ask = (key, caller) => net.ask('getState', { store: 'bank', key: b64(key), height: 49 }, { caller });
  await Promise.all([...Array.from({ length: 500 }, (_, i) => ask(`busy ${i}`, 'busy')), ask('calm', 'calm')]);
  const place = net.node.calls.findIndex(
    ({ params }) => params.data === Buffer.from('calm').toString('hex').toUpperCase(),
  );
  expect(place).toBeLessThan(140);
});
