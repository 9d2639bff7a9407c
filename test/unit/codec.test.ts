import { Validator } from 'cosmjs-types/cosmos/staking/v1beta1/staking';
import { expect, test } from 'vitest';
import { concatBytes } from '../../src/base/bytes.js';
import { bytesField, encodeMessage } from '../../src/base/protobuf.js';
import { decode, encode } from '../../src/codec/codec.js';
import { declaredType, routesOf } from '../../src/codec/options.js';
import { messageNamed, methodAt, registry } from '../../src/codec/registry.js';

const VALIDATOR = 'cosmos.staking.v1beta1.Validator';
const validator = { operatorAddress: 'v', status: 3, unbondingIds: [1n, 2n], description: { moniker: 'm' } };

test('writes what another library reads, and reads what it writes', () => {
  expect(Validator.decode(encode(VALIDATOR, validator))).toMatchObject(validator);
  expect(decode(VALIDATOR, Validator.encode(Validator.fromPartial(validator)).finish())).toMatchObject(validator);
});

test('a field that a node holds by value is never absent', () => {
  expect(decode(VALIDATOR, new Uint8Array()).commission.commissionRates.rate).toBe('');
  expect(decode(VALIDATOR, new Uint8Array()).consensusPubkey).toBeUndefined();
});

test("a fork's fields survive, in stored bytes and in a decoded message", () => {
  const stored = concatBytes(encodeMessage({ 99: 'added' }), encode(VALIDATOR, validator));
  const response = (validator) => bytesField(encode('cosmos.staking.v1beta1.QueryValidatorResponse', { validator }), 1);
  expect(response(stored)).toEqual(stored);
  expect(bytesField(response({ ...decode(VALIDATOR, stored), jailed: true }), 99)).toEqual(bytesField(stored, 99));
});

test('holds the routes and types that newer nodes have dropped', () => {
  const templates = (path) => routesOf(methodAt(path)).map(({ template }) => template);
  expect(templates('/cosmos.bank.v1beta1.Query/SupplyOf')).toEqual([
    '/cosmos/bank/v1beta1/supply/by_denom',
    '/cosmos/bank/v1beta1/supply/{denom}',
  ]);
  expect(templates('/ibc.applications.transfer.v1.Query/DenomTrace')).toHaveLength(1);
  expect(routesOf(methodAt('/cosmos.tx.v1beta1.Service/Simulate'))[0].verb).toBe('POST');
  expect(registry().getMessage('cosmos.params.v1beta1.ParameterChangeProposal')).toBeDefined();
  expect(registry().getMessage(VALIDATOR)).toBe(messageNamed(VALIDATOR));
  expect(declaredType(messageNamed(VALIDATOR).field.delegatorShares, 'scalar')).toBe('cosmos.Dec');
});
