/** The host's ECDSA and Ed25519 functions, with the result codes of cosmwasm-crypto. */
import type { ECDSA } from '@noble/curves/abstract/weierstrass.js';
import { ed25519 } from '@noble/curves/ed25519.js';
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { type ContractMemory, splitSections } from './memory.js';
import type { HostFunctions } from './storage.js';

const CODE = {
  valid: 0,
  invalid: 1,
  hashFormat: 3,
  signatureFormat: 4,
  keyFormat: 5,
  recoveryParam: 6,
  batch: 7,
  generic: 10,
};
const MAX_MESSAGE_BYTES = 128 * 1024;
const MAX_BATCH = 256;

const formatProblem = (hash: Uint8Array, signature: Uint8Array): number | undefined =>
  hash.length !== 32 ? CODE.hashFormat : signature.length !== 64 ? CODE.signatureFormat : undefined;

function verifyEcdsa(curve: ECDSA, hash: Uint8Array, signature: Uint8Array, key: Uint8Array): number {
  const isSec1 = key[0] === 4 ? key.length === 65 : (key[0] === 2 || key[0] === 3) && key.length === 33;
  const problem = formatProblem(hash, signature) ?? (isSec1 ? undefined : CODE.keyFormat);
  if (problem) return problem;
  try {
    curve.Signature.fromBytes(signature);
    curve.Point.fromBytes(key);
  } catch {
    return CODE.generic;
  }
  // Unlike consensus, contracts accept a high S.
  return curve.verify(signature, hash, key, { prehash: false, lowS: false }) ? CODE.valid : CODE.invalid;
}

function recoverKey(curve: ECDSA, hash: Uint8Array, signature: Uint8Array, param: number): Uint8Array | number {
  const problem = param > 255 ? CODE.recoveryParam : formatProblem(hash, signature);
  if (problem) return problem;
  if (param > (curve === p256 ? 3 : 1)) return CODE.recoveryParam;
  try {
    return curve.Signature.fromBytes(signature).addRecoveryBit(param).recoverPublicKey(hash).toBytes(false);
  } catch {
    return CODE.generic;
  }
}

function verifyEd25519(messages: Uint8Array[], signatures: Uint8Array[], keys: Uint8Array[]): number {
  const fits = (list: Uint8Array[]): boolean => list.length === signatures.length;
  if (!((fits(messages) && (fits(keys) || keys.length === 1)) || (fits(keys) && messages.length === 1)))
    return CODE.batch;
  const items = signatures.map((signature, i) => ({
    signature,
    message: (messages[i] ?? messages[0]) as Uint8Array,
    key: (keys[i] ?? keys[0]) as Uint8Array,
  }));
  const malformed = items.find(({ signature, key }) => signature.length !== 64 || key.length !== 32);
  if (malformed) return malformed.signature.length !== 64 ? CODE.signatureFormat : CODE.keyFormat;
  return items.every(({ signature, message, key }) => ed25519.verify(signature, message, key, { zip215: true }))
    ? CODE.valid
    : CODE.invalid;
}

export function signatureHost(memory: ContractMemory): HostFunctions {
  const verifying = (curve: ECDSA) => (hash: number, signature: number, key: number) =>
    verifyEcdsa(curve, memory.read(hash, 32), memory.read(signature, 64), memory.read(key, 65));
  /** The high half of the result is an error code, and the low half a pointer to the key. */
  const recovering = (curve: ECDSA) => (hash: number, signature: number, param: number) => {
    const key = recoverKey(curve, memory.read(hash, 32), memory.read(signature, 64), param >>> 0);
    return typeof key === 'number' ? BigInt(key) << 32n : BigInt(memory.pass(key) >>> 0);
  };
  const listAt = (pointer: number, itemBytes: number): Uint8Array[] =>
    splitSections(memory.read(pointer, (itemBytes + 4) * MAX_BATCH));
  return {
    secp256k1_verify: verifying(secp256k1),
    secp256r1_verify: verifying(p256),
    secp256k1_recover_pubkey: recovering(secp256k1),
    secp256r1_recover_pubkey: recovering(p256),
    ed25519_verify: (message, signature, key) =>
      verifyEd25519([memory.read(message, MAX_MESSAGE_BYTES)], [memory.read(signature, 64)], [memory.read(key, 32)]),
    ed25519_batch_verify: (messages, signatures, keys) =>
      verifyEd25519(listAt(messages, MAX_MESSAGE_BYTES), listAt(signatures, 64), listAt(keys, 32)),
  };
}
