import { expect, test, vi } from 'vitest';
import { addressPrefixOf } from '../../extension/worker/address-prefix.js';
import { toBase64 } from '../../src/base/bytes.js';
import { encodeMessage } from '../../src/base/protobuf.js';
import { onFakeTime } from '../support/fake-time.js';

onFakeTime();

const validator = { value: { value: toBase64(encodeMessage({ 1: 'junovaloper1qqqq' })) } };

test('a prefix is read once', async () => {
  const provider = { request: vi.fn().mockResolvedValue(validator) };
  expect(await addressPrefixOf(provider, 'readable-1')).toBe('juno');
  await vi.advanceTimersByTimeAsync(600_000);
  expect([await addressPrefixOf(provider, 'readable-1'), provider.request.mock.calls.length]).toEqual(['juno', 1]);
});

test('one that could not be read is tried again after a minute, and no request waits for that', async () => {
  const provider = { request: vi.fn().mockRejectedValueOnce(new Error('no answer')) };
  provider.request.mockImplementation(() => new Promise((resolve) => setTimeout(resolve, 100, validator)));
  const after = async (ms) => {
    await vi.advanceTimersByTimeAsync(ms);
    return [await addressPrefixOf(provider, 'unreadable-1'), provider.request.mock.calls.length];
  };
  expect(await after(0)).toEqual([undefined, 1]);
  expect(await after(59_000)).toEqual([undefined, 1]);
  expect(await after(2000)).toEqual([undefined, 2]);
  expect(await after(50)).toEqual([undefined, 2]);
  expect(await after(50)).toEqual(['juno', 2]);
});
