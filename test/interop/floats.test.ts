import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fromBase64, fromUtf8, toBase64, toHex, utf8 } from '../../src/base/bytes.js';
import { bytesField, encodeMessage } from '../../src/base/protobuf.js';
import { queryContract } from '../../src/cosmwasm/index.js';
import { queryBytes } from '../../src/cosmwasm/query-contract.js';
import { createProvider } from '../../src/index.js';
import { deployerOn } from '../support/contracts.js';
import { describeWith } from '../support/needs.js';
import { walletNamed } from '../support/wallet.js';
import { CHAIN_ID, go, startWasmd } from '../support/wasmd.js';
import { contractOf } from '../support/wat.js';

const owner = await walletNamed('owner');

/** Zero, a number, an infinity, and NaNs: plain, negative with a payload, and signalling. */
const OPERANDS = ['0', '-1.5', 'inf', 'nan', '-nan:0x6bcdef', 'nan:0x212345'];
const UNARY = ['abs', 'neg', 'ceil', 'floor', 'trunc', 'nearest', 'sqrt'];
const BINARY = ['add', 'sub', 'mul', 'div', 'min', 'max', 'copysign'];
const BITS_OF = {
  f32: (value) => `(i64.extend_i32_u (i32.reinterpret_f32 ${value}))`,
  f64: (value) => `(i64.reinterpret_f64 ${value})`,
};

/** Expressions that give the bits of each float instruction's result, and of computed NaNs that are passed on. */
function expressionsFor(type, other, conversion) {
  const wide = (text) => (type === 'f64' ? text.replace(/0x\w+/, '$&1234567') : text);
  const values = OPERANDS.map((text) => `(${type}.const ${wide(text)})`);
  const computed = `(${type}.div ${values[0]} ${values[0]})`;
  const kept = `(global.set $${type} ${computed}) (global.get $${type})`;
  return [
    ...UNARY.flatMap((name) => [...values, kept].map((a) => BITS_OF[type](`(${type}.${name} ${a})`))),
    ...BINARY.flatMap((name) =>
      [...values, computed].flatMap((a) =>
        [...values, computed].map((b) => BITS_OF[type](`(${type}.${name} ${a} ${b})`)),
      ),
    ),
    ...[...values, computed].map((a) => BITS_OF[other](`(${other}.${conversion}_${type} ${a})`)),
    ...[
      `(select ${computed} ${values[1]} (i32.const 1))`,
      `(block (result ${type}) (br 0 ${computed}))`,
      `(call $same_${type} ${computed})`,
      `(${type}.store (i32.const 900000) ${computed}) (${type}.load (i32.const 900000))`,
    ].map(BITS_OF[type]),
  ];
}

const expressions = [
  ...expressionsFor('f32', 'f64', 'promote'),
  ...expressionsFor('f64', 'f32', 'demote'),
  BITS_OF.f64('(f64.abs (f64.add (f64.const -nan:0x123) (f64.const 1)))'),
];

/** Its answer is each result as 16 letters, a nibble to a letter, which is base64 too. */
const floatProbe = contractOf(({ region }) => {
  const result = region(`{"ok":"${'A'.repeat(16 * expressions.length)}"}`);
  return {
    functions: `(global $f32 (mut f32) (f32.const 0)) (global $f64 (mut f64) (f64.const 0))
      (func $same_f32 (param f32) (result f32) (local.get 0))
      (func $same_f64 (param f64) (result f64) (local.get 0))
      (func $spell (param $at i32) (param $bits i64) (local $nibble i32)
        (loop $next
          (i64.store8 (i32.add (i32.add (i32.load ${result}) (local.get $at)) (local.get $nibble))
            (i64.add (i64.const 65) (i64.shr_u (local.get $bits) (i64.const 60))))
          (local.set $bits (i64.shl (local.get $bits) (i64.const 4)))
          (br_if $next (i32.lt_u (local.tee $nibble (i32.add (local.get $nibble) (i32.const 1))) (i32.const 16)))))`,
    query: `${expressions.map((bits, index) => `(call $spell (i32.const ${7 + 16 * index}) ${bits})`).join('\n')} ${result}`,
  };
});

describeWith(['go'], "floats beside a real wasmd's own", () => {
  let wasmd;
  let provider;
  let deployer;

  async function nodesOwn(address, message) {
    const data = toHex(encodeMessage({ 1: address, 2: message }));
    const { response } = await wasmd.rpc('abci_query', { path: '/cosmwasm.wasm.v1.Query/SmartContractState', data });
    if (response.code !== 0) throw new Error(response.log);
    return bytesField(fromBase64(response.value), 1);
  }

  async function deploy(code) {
    const address = await deployer.deploy(code);
    await provider.refresh(CHAIN_ID);
    return { chainId: CHAIN_ID, address };
  }

  beforeAll(async () => {
    wasmd = await startWasmd({ accounts: [[owner.address, '1stake']] });
    provider = createProvider({ chains: [wasmd.options] });
    deployer = deployerOn(wasmd, owner);
  }, 1_200_000);
  afterAll(() => Promise.all([provider?.close(), wasmd?.stop()]));

  test('each instruction gives the same bits, on each kind of operand', async () => {
    const probe = await deploy(floatProbe);
    const results = (bytes) =>
      toBase64(bytes)
        .match(/.{16}/g)
        .map((letters, index) => `${expressions[index]}: ${letters}`);
    const own = results(await nodesOwn(probe.address, '{}'));
    expect(own).toHaveLength(expressions.length);
    expect(results((await queryBytes(provider, probe, utf8('{}'))).value)).toEqual(own);
  });

  test("wasmvm's floaty: 0 / 0, and each instruction on the contract's own random operands", async () => {
    const folder = go('list', '-m', '-f', '{{.Dir}}', 'github.com/CosmWasm/wasmvm/v3');
    const floaty = await deploy(readFileSync(join(folder, 'testdata/floaty_2.0.wasm')));
    const ours = async (query) => (await queryContract(provider, { ...floaty, query })).value;
    const zero = { f32: 0 };
    expect(await ours({ run: { instruction: 'f32.div', args: [zero, zero] } })).toEqual({ u32: 0x7fc0_0000 });

    const asText = async (message) => fromUtf8((await queryBytes(provider, floaty, utf8(message))).value);
    for (const instruction of await ours({ instructions: {} })) {
      for (let seed = 0; seed < 4; seed++) {
        // As text throughout, since 64-bit operands do not survive JSON.parse.
        const args = await asText(JSON.stringify({ random_args_for: { instruction, seed } }));
        const message = `{"run":{"instruction":"${instruction}","args":${args}}}`;
        const own = await nodesOwn(floaty.address, message).then(fromUtf8, () => 'CONTRACT_ERROR');
        expect(await asText(message).catch(({ code }) => code), message).toBe(own);
      }
    }
  });
});
