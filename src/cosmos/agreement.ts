/** How a node's response is held against ours. That one has an answer and the other none is always a difference. */
import { toBase64 } from '../base/bytes.js';

type Fields = Record<string, unknown>;

/** Versions of the SDK differ in how they go on to a next page, and in which height they echo. */
const INCIDENTAL = ['pagination', 'proofHeight', 'height'];

/** A node may cap its pages, and then only the page that it sent is compared. */
export function forComparison<T extends object>(ours: T, theirs: T): [T, T] {
  const { pagination } = theirs as { pagination?: { nextKey: Uint8Array } };
  const trimmed = (response: T): T => {
    const fields = Object.entries(response).filter(([name]) => !INCIDENTAL.includes(name));
    const capped = fields.map(([name, value]) => {
      const isCapped = Array.isArray(value) && name !== '$unknown' && pagination?.nextKey.length;
      return [name, isCapped ? value.slice(0, ((theirs as Fields)[name] as unknown[]).length) : value];
    });
    return Object.fromEntries(capped);
  };
  return [trimmed(ours), trimmed(theirs)];
}

function spell(name: string, value: unknown): unknown {
  if (name === '$unknown') return undefined;
  if (typeof value === 'bigint') return String(value);
  if (ArrayBuffer.isView(value)) return toBase64(value as Uint8Array);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** For a computed answer. Fields that a fork has added do not count. */
export const sameValues = (ours: unknown, theirs: unknown): boolean =>
  JSON.stringify(ours, spell) === JSON.stringify(theirs, spell);

/** For a stored record, whose bytes are proven: all that a fork could change is whether there is one. */
export const samePresence = (): boolean => true;

/** For a computed answer of which only a part is the same on every node. */
export const sameIn =
  <T>(part: (response: T) => unknown) =>
  (ours: T, theirs: T): boolean =>
    sameValues(part(ours), part(theirs));

/** For parameters. A node fills in a number that is not stored, and an older chain has fewer than the message has fields. */
export function sameParams(ours: { params?: object }, theirs: { params?: object }): boolean {
  const isUnset = (value: unknown): boolean => value === undefined || spell('', value) === '';
  const stored = Object.entries(ours.params ?? {}).filter(([name, value]) => name !== '$unknown' && !isUnset(value));
  return stored.every(([name, value]) => sameValues(value, (theirs.params as Fields | undefined)?.[name]));
}
