/** Holds a node's own list against ours. */
import { LIMITS } from '../base/limits.js';
import { bytesField, encodeMessage, repeatedField } from '../base/protobuf.js';
import { expectLayout } from './decoding.js';

/** A PageRequest for as much as we would read. */
export const WHOLE_LIST = encodeMessage({ 3: LIMITS.listEntries });

/** A node may cap its pages, and then only the page that it sent is compared. */
export function isSameList(
  ours: readonly string[],
  response: Uint8Array | null,
  spell: (item: Uint8Array) => string,
): boolean {
  expectLayout(response);
  const theirs = repeatedField(response, 1).map(spell);
  const hasMore = bytesField(bytesField(response, 2), 1).length > 0;
  return (hasMore || theirs.length === ours.length) && theirs.every((item, index) => item === ours[index]);
}
