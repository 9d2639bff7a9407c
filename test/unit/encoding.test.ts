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

test('a time is read if and only if the calendar and the clock have it', () => {
  const digits = (max, length = 2) => fc.integer({ min: 0, max }).map((n) => String(n).padStart(length, '0'));
  const day = fc.oneof(digits(40), fc.constantFrom('28', '29', '30', '31'));
  const zone = fc.constantFrom(['Z', 0], ['+14:00', 840], ['-09:30', -570]);
  const fields = fc.tuple(
    fc.constantFrom('1900', '2000', '2024', '2025'),
    digits(13),
    day,
    digits(24),
    digits(60),
    digits(60),
  );
  fc.assert(
    fc.property(fields, zone, ([year, month, day, hour, minute, second], [suffix, minutesAhead]) => {
      const local = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
      const ms = Date.UTC(year, month - 1, day, hour, minute, second);
      const read = () => parseTime(local + suffix);
      if (new Date(ms).toISOString().startsWith(local))
        expect(read()).toBe(BigInt(ms - minutesAhead * 60_000) * 1_000_000n);
      else expect(read).toThrow('RFC 3339');
    }),
    { seed: 1, numRuns: 3000 },
  );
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
