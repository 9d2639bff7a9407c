/** Contracts written for a test, in WebAssembly text. A real node accepts them too. */
import loadWabt from 'wabt';
import { toBase64, utf8 } from '../../src/base/bytes.js';

const wabt = await loadWabt();

/** By name: how many i32 it takes, and what it returns. */
const HOST = {
  db_read: [1, 'i32'],
  db_write: [2],
  db_remove: [1],
  db_scan: [3, 'i32'],
  db_next: [1, 'i32'],
  db_next_key: [1, 'i32'],
  query_chain: [1, 'i32'],
  abort: [1],
  addr_validate: [1, 'i32'],
  addr_canonicalize: [2, 'i32'],
  addr_humanize: [2, 'i32'],
  secp256k1_verify: [3, 'i32'],
  secp256r1_verify: [3, 'i32'],
  secp256k1_recover_pubkey: [3, 'i64'],
  secp256r1_recover_pubkey: [3, 'i64'],
  ed25519_verify: [3, 'i32'],
  ed25519_batch_verify: [3, 'i32'],
  bls12_381_aggregate_g1: [2, 'i32'],
  bls12_381_aggregate_g2: [2, 'i32'],
  bls12_381_pairing_equality: [4, 'i32'],
  bls12_381_hash_to_g1: [4, 'i32'],
  bls12_381_hash_to_g2: [4, 'i32'],
  from_the_future: [0],
};

const HEAP_START = 65_536;
const escaped = (bytes) => [...bytes].map((byte) => `\\${byte.toString(16).padStart(2, '0')}`).join('');
const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);

/**
 * `write({ region, raw, answer })` returns `{ query, instantiate?, execute?, functions? }` as instructions. `region` makes a constant
 * region and `raw` one with any offset, capacity and length; each returns the instruction that gives its pointer.
 */
export function contractOf(write) {
  const segments = [];
  let free = 16;
  function place(bytes, size = bytes.length) {
    const at = free;
    segments.push(`(data (i32.const ${at}) "${escaped(bytes)}")`);
    free += Math.ceil(size / 4) * 4;
    return at;
  }
  const raw = (...fields) => `(i32.const ${place(words(...fields))})`;
  function region(content, capacity) {
    const bytes = typeof content === 'string' ? utf8(content) : content;
    return raw(place(bytes, capacity), capacity ?? bytes.length, bytes.length);
  }
  const answer = (json) => region(`{"ok":"${toBase64(utf8(json))}"}`);
  const { query, instantiate = '', execute = '', functions = '' } = write({ region, raw, answer });
  const instantiated = region('{"ok":{"messages":[],"attributes":[],"events":[],"data":null}}');
  const imports = Object.entries(HOST)
    .filter(([name]) => `${query}${instantiate}${execute}${functions}`.includes(`$${name} `))
    .map(
      ([name, [params, result = '']]) =>
        `(import "env" "${name}" (func $${name} (param ${'i32 '.repeat(params)}) (result ${result})))`,
    );
  const text = `(module ${imports.join('\n')}
    (memory (export "memory") 16)
    (global $heap (mut i32) (i32.const ${HEAP_START}))
    ${segments.join('\n')}
    ${functions}
    (func (export "allocate") (param $size i32) (result i32)
      (i32.store (global.get $heap) (i32.add (global.get $heap) (i32.const 12)))
      (i32.store offset=4 (global.get $heap) (local.get $size))
      (global.get $heap)
      (global.set $heap (i32.and (i32.add (global.get $heap) (i32.add (local.get $size) (i32.const 15))) (i32.const -4))))
    (func (export "deallocate") (param i32))
    (func (export "interface_version_8"))
    (func (export "instantiate") (param i32 i32 i32) (result i32) ${instantiate} ${instantiated})
    (func (export "execute") (param i32 i32) (param $message i32) (result i32) ${execute} ${instantiated})
    (func (export "query") (param i32 i32) (result i32) (local $i i32) (local $wide i64) ${query}))`;
  return wabt.parseWat('contract', text, { exceptions: true }).toBinary({}).buffer;
}

/** Cuts the outer `{"ok":…}` from a reply of query_chain, which leaves a contract's result. */
export const UNWRAP = `(func $unwrap (param $at i32) (result i32)
  (i32.store (local.get $at) (i32.add (i32.load (local.get $at)) (i32.const 6)))
  (i32.store offset=8 (local.get $at) (i32.sub (i32.load offset=8 (local.get $at)) (i32.const 7)))
  (local.get $at))`;
