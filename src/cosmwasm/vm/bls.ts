/** The host's BLS12-381 functions, with the result codes of cosmwasm-crypto. */
import { bls12_381 } from '@noble/curves/bls12-381.js';
import type { ContractMemory } from './memory.js';
import type { HostFunctions } from './storage.js';

const CODE = {
  ok: 0,
  unequal: 1,
  invalidPoint: 8,
  unknownHash: 9,
  raggedG1: 11,
  raggedG2: 12,
  unpaired: 13,
  empty: 14,
  ragged: 15,
};
const [G1_BYTES, G2_BYTES] = [48, 96];
const [MAX_POINTS_BYTES, MAX_MESSAGE_BYTES, MAX_TAG_BYTES] = [2 * 2 ** 20, 5 * 2 ** 20, 5 * 1024];
const SHA_256 = 0;

const { G1, G2, fields } = bls12_381;

interface Point<P> {
  add(other: P): P;
  toBytes(): Uint8Array;
}

/** Undefined if any is not a point of the group. */
function pointsIn<P>(bytes: Uint8Array, size: number, group: { fromBytes(bytes: Uint8Array): P }): P[] | undefined {
  try {
    return Array.from({ length: bytes.length / size }, (_, i) =>
      group.fromBytes(bytes.subarray(i * size, (i + 1) * size)),
    );
  } catch {
    return undefined;
  }
}

/** Whether e(p₁, q₁) × … × e(pₙ, qₙ) = e(r, s). */
function comparePairings(ps: Uint8Array, qs: Uint8Array, r: Uint8Array, s: Uint8Array): number {
  if (ps.length % G1_BYTES > 0) return CODE.raggedG1;
  if (qs.length % G2_BYTES > 0) return CODE.raggedG2;
  if (ps.length / G1_BYTES !== qs.length / G2_BYTES) return CODE.unpaired;
  if (r.length !== G1_BYTES || s.length !== G2_BYTES) return CODE.invalidPoint;
  const left = pointsIn(Uint8Array.from([...r, ...ps]), G1_BYTES, G1.Point);
  const right = pointsIn(Uint8Array.from([...s, ...qs]), G2_BYTES, G2.Point);
  if (!left || !right) return CODE.invalidPoint;
  // A pairing with the identity is 1, and noble refuses to compute it.
  const pairs = left
    .map((g1, i) => ({ g1: i === 0 ? g1.negate() : g1, g2: right[i] as (typeof right)[number] }))
    .filter(({ g1, g2 }) => !g1.is0() && !g2.is0());
  return pairs.length === 0 || fields.Fp12.eql(bls12_381.pairingBatch(pairs), fields.Fp12.ONE) ? CODE.ok : CODE.unequal;
}

export function blsHost(memory: ContractMemory): HostFunctions {
  const aggregating =
    <P extends Point<P>>(size: number, group: { fromBytes(bytes: Uint8Array): P }) =>
    (source: number, destination: number) => {
      const bytes = memory.read(source, MAX_POINTS_BYTES);
      if (bytes.length === 0) return CODE.empty;
      if (bytes.length % size > 0) return CODE.ragged;
      const sum = pointsIn(bytes, size, group)?.reduce((a, b) => a.add(b));
      if (!sum) return CODE.invalidPoint;
      memory.write(destination, sum.toBytes());
      return CODE.ok;
    };
  const hashing =
    (group: typeof G1 | typeof G2) => (hashFunction: number, message: number, tag: number, destination: number) => {
      const [bytes, DST] = [memory.read(message, MAX_MESSAGE_BYTES), memory.read(tag, MAX_TAG_BYTES)];
      if (hashFunction !== SHA_256) return CODE.unknownHash;
      memory.write(destination, group.hashToCurve(bytes, { DST }).toBytes());
      return CODE.ok;
    };
  return {
    bls12_381_aggregate_g1: aggregating(G1_BYTES, G1.Point),
    bls12_381_aggregate_g2: aggregating(G2_BYTES, G2.Point),
    bls12_381_hash_to_g1: hashing(G1),
    bls12_381_hash_to_g2: hashing(G2),
    bls12_381_pairing_equality: (ps, qs, r, s) =>
      comparePairings(
        memory.read(ps, MAX_POINTS_BYTES),
        memory.read(qs, MAX_POINTS_BYTES),
        memory.read(r, G1_BYTES),
        memory.read(s, G2_BYTES),
      ),
  };
}
