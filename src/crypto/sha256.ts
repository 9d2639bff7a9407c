import { sha256 } from '@noble/hashes/sha2.js';

const LONGEST_REUSED = 256;
const buffersByLength: Uint8Array[] = [];

/** SHA-256 of the parts, joined. Trees hash many short inputs, for which making a buffer costs as much as the hashing. */
export function sha256Of(...parts: Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const joined = buffersByLength[length] ?? new Uint8Array(length);
  if (length <= LONGEST_REUSED) buffersByLength[length] = joined;
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return sha256(joined);
}
