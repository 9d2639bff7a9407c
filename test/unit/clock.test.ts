import { expect, test } from 'vitest';
import { b64, DAY, setUp } from '../support/network.js';
import { refused } from '../support/refusal.js';

test.each([
  ['30 s slow', -30, 'CLOCK_SKEW'],
  ['3 days slow', -3 * DAY, 'CLOCK_SKEW'],
  ['an hour fast', 3600, 'STALE'],
  ['a month fast', 30 * DAY, 'TRUST_EXPIRED'],
])('a clock that is %s says to check the clock, bans nobody, and can be put right', async (_, seconds, code) => {
  let offset = seconds * 1000;
  using net = setUp({ now: () => Date.now() + offset });
  await refused(net.read(), code, /check this device's clock/);
  expect(await net.endpointStates()).toEqual(['ready']);
  offset = 0;
  expect((await net.read()).value).toBe(b64('100'));
});

test('a halted chain is STALE for latest, with the age, and explicit heights still work', async () => {
  let offset = 0;
  using net = setUp({ now: () => Date.now() + offset });
  await net.read();
  offset = 600_000;
  await refused(net.read(), 'STALE', /10 minutes old/);
  expect((await net.read('alice', { height: 49 })).value).toBe(b64('100'));
  expect((await net.ask('getStatus')).state).toBe('stale');
});

test('expired is expired: fresh blocks do not renew trust, and stored ones answer nothing', async () => {
  let offset = 0;
  using net = setUp({ now: () => Date.now() + offset });
  await net.read();
  offset = 15 * DAY * 1000;
  net.chain.produce({ timeMs: Date.now() + offset });
  await refused(net.read(), 'TRUST_EXPIRED', /Renew/);
  await refused(net.ask('getHeader', { height: 50 }), 'TRUST_EXPIRED');
  expect((await net.ask('getStatus')).state).toBe('expired');
});
