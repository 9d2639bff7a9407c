import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toHex } from '../../src/base/bytes.js';
import { encodeMessage } from '../../src/base/protobuf.js';
import { formatTime, parseTime, splitTime } from '../../src/base/time.js';

test.each([
  ['1970-01-01T00:00:01Z', 1_000_000_000n],
  ['1970-01-01T00:00:00.5Z', 500_000_000n],
  ['2025-09-15T09:33:05.479434713Z', 1_757_928_785_479_434_713n],
  ['2025-09-15T11:33:05.000000001+02:00', 1_757_928_785_000_000_001n],
  ['0001-01-01T00:00:00Z', -62_135_596_800_000_000_000n],
])('%s is read to the nanosecond', (text, nanos) => {
  expect(parseTime(text)).toBe(nanos);
});

test.each([
  '',
  '2025-02-30T00:00:00Z',
  '2025-01-01T24:00:00Z',
  '2025-01-01T00:00:00.1234567890Z',
  '2025-01-01 00:00:00',
])('"%s" is not a time', (text) => {
  expect(() => parseTime(text)).toThrow('RFC 3339');
});

test('any time from year 1 to 9999 survives writing and reading', () => {
  const time = fc.bigInt(parseTime('0001-01-01T00:00:00Z'), parseTime('9999-12-31T23:59:59.999999999Z'));
  fc.assert(
    fc.property(time, (nanos) => parseTime(formatTime(nanos)) === nanos && splitTime(nanos).nanos >= 0n),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  [3_000_000_000n, '1080BCC1960B'],
  [2n ** 53n + 1n, '108180808080808010'],
  [-1n, '10FFFFFFFFFFFFFFFFFF01'],
  [0n, ''],
])('the varint %s is exact', (value, hex) => {
  expect(toHex(encodeMessage({ 2: value }))).toBe(hex);
});
