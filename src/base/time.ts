/** Block times are nanoseconds since 1970. `Date` sees only their whole seconds, which it holds exactly. */

const NANOS_PER_SECOND = 1_000_000_000n;
const RFC_3339 =
  /^(\d{4}-(?:0[1-9]|1[0-2])-(0[1-9]|[1-3]\d))(T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)$/;

const isoSeconds = (ms: number): string => new Date(ms).toISOString().slice(0, 19);

export function parseTime(text: string): bigint {
  const parts = RFC_3339.exec(text);
  const ms = parts ? Date.parse(`${parts[1]}${parts[3]}${parts[5]}`) : Number.NaN;
  // Date.parse rolls 30 February over into March.
  const day = Number(parts?.[2]);
  const exists = parts && !Number.isNaN(ms) && (day <= 28 || new Date(parts[1] as string).getUTCDate() === day);
  if (!exists) throw new Error('must be an RFC 3339 time');
  return BigInt(ms) * 1_000_000n + BigInt((parts[4] ?? '').padEnd(9, '0'));
}

/** Splits as protobuf's Timestamp does: nanos are never negative. */
export function splitTime(time: bigint): { seconds: bigint; nanos: bigint } {
  const nanos = ((time % NANOS_PER_SECOND) + NANOS_PER_SECOND) % NANOS_PER_SECOND;
  return { seconds: (time - nanos) / NANOS_PER_SECOND, nanos };
}

export const joinTime = ({ seconds, nanos }: { seconds: bigint; nanos: number }): bigint =>
  seconds * NANOS_PER_SECOND + BigInt(nanos);

export function formatTime(time: bigint): string {
  const { seconds, nanos } = splitTime(time);
  const fraction = nanos.toString().padStart(9, '0').replace(/0+$/, '');
  return `${isoSeconds(Number(seconds) * 1000)}${fraction && `.${fraction}`}Z`;
}

export function millisToNanos(ms: number): bigint {
  const whole = Math.floor(ms);
  return BigInt(whole) * 1_000_000n + BigInt(Math.round((ms - whole) * 1e6));
}

export const secondsToNanos = (seconds: number): bigint => millisToNanos(seconds * 1000);
export const nanosToSeconds = (nanos: bigint): number => Number(nanos) / 1e9;

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

/** A length of time in the largest unit that it holds twice: "3 days", "90 seconds". */
export function formatDuration(seconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => seconds >= 2 * size) ?? ['second', 1];
  const count = Math.round(seconds / size);
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}
