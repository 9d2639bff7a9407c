import { expect, test, vi } from 'vitest';
import { warmingUp } from '../../extension/worker/warm-up.js';
import { readMadeUpData } from '../../src/state/made-up-read.js';
import { onFakeTime } from '../support/fake-time.js';

onFakeTime();

test('the made-up block and proof are read to their ends', () => {
  const { block, messages, nodes } = readMadeUpData();
  expect([messages.length, block.validators.totalPower, nodes.size]).toEqual([128, 128n, 21]);
});

test('only the first request after a pause warms up, and it is sent first and as it came', async () => {
  const [fetch, warmUp] = [vi.fn().mockResolvedValue('the reply'), vi.fn()];
  const send = warmingUp(fetch, warmUp);
  const init = { method: 'POST' };
  expect(await send('http://127.0.0.1/', init)).toBe('the reply');
  expect([fetch.mock.calls, warmUp.mock.calls]).toEqual([[['http://127.0.0.1/', init]], []]);

  const timesAfter = async (pauseMs) => {
    await vi.advanceTimersByTimeAsync(pauseMs);
    await Promise.all([send('http://127.0.0.1/', init), send('http://127.0.0.1/', init)]);
    await vi.advanceTimersByTimeAsync(50);
    return warmUp.mock.calls.length;
  };
  expect([await timesAfter(0), await timesAfter(900), await timesAfter(900), await timesAfter(6000)]).toEqual([
    1, 1, 1, 2,
  ]);
  expect(vi.getTimerCount()).toBe(0);
});
