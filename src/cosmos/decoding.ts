import { TenderlightError } from '../base/errors.js';

/** Reads proven bytes. If they are not what the layout says, it is the chain that differs; nobody has lied. */
export function decoding<T>(what: string, decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    throw new TenderlightError(
      'UNSUPPORTED_CHAIN',
      `This chain stores ${what} in a form that Tenderlight does not know. getState gives the bytes.`,
      { cause },
    );
  }
}

export function expectLayout(condition: unknown): asserts condition {
  if (!condition) throw new Error('not in the known layout');
}

export function readInteger(text: string): bigint {
  expectLayout(/^\d+$/.test(text));
  return BigInt(text);
}
