import { accounts, codes, contracts } from '../../support/busy-chain/names.js';
import { badAddresses, has, pages, query } from './rows.js';

const WASM = '/cosmwasm.wasm.v1.Query';
const [migrated, token, absent] = ['migrated', 'token', 'absent'].map((name) => ({ address: contracts[name] }));
const code = (name) => ({ code_id: codes[name] });
const creator = { creator_address: accounts.main };
const config = { query_data: btoa('config') };
const BY_KEY = { byKeyOnly: true };
const NO_CONTRACT = /no such contract|not found/;

export const WASM_ROWS = [
  query(`${WASM}/Params`, [
    ['as set', {}, ({ params }) => params.instantiate_default_permission === 'ACCESS_TYPE_EVERYBODY'],
  ]),
  query(`${WASM}/Code`, [
    ['a real contract', code('hackatom'), ({ data }) => data.length > 100_000],
    ['never instantiated', code('unused'), ({ data }) => atob(data).startsWith('\0asm')],
    ['absent', { code_id: '99' }, /no such code|not found/],
    ['code 0', {}, /invalid/],
  ]),
  query(
    `${WASM}/CodeInfo`,
    [
      ['found', code('token'), (reply) => reply.creator === accounts.main],
      ['absent', { code_id: '99' }, /no such code/],
    ],
    { since: 50 },
  ),
  query(`${WASM}/Codes`, pages({}, 'code_infos', 4, BY_KEY)),
  query(`${WASM}/ContractInfo`, [
    ['migrated', migrated, (reply) => reply.contract_info.code_id === codes.hackatomAgain],
    ['with no admin', token, (reply) => reply.contract_info.admin === ''],
    ['absent', absent, NO_CONTRACT],
    ...badAddresses(token, 'address'),
  ]),
  query(`${WASM}/ContractHistory`, [
    ...pages(migrated, 'entries', 4, BY_KEY),
    ['absent', absent, has('entries', 0)],
    ...badAddresses(token, 'address'),
  ]),
  query(`${WASM}/ContractsByCode`, [
    ...pages(code('token'), 'contracts', 4, BY_KEY),
    ['migrated to', code('hackatomAgain'), has('contracts', 1)],
    ['migrated from', code('hackatom'), has('contracts', 0)],
    ['absent', { code_id: '99' }, has('contracts', 0)],
    ['code 0', {}, /invalid/],
  ]),
  query(`${WASM}/ContractsByCreator`, [
    ...pages(creator, 'contract_addresses', 5, BY_KEY),
    ['none', { creator_address: accounts.absent }, has('contract_addresses', 0)],
    ...badAddresses(creator, 'creator_address'),
  ]),
  query(`${WASM}/AllContractState`, [
    ...pages(token, 'models', 5, BY_KEY),
    ['absent', absent, NO_CONTRACT],
    ...badAddresses(token, 'address'),
  ]),
  query(`${WASM}/RawContractState`, [
    ['found', { ...migrated, ...config }, ({ data }) => JSON.parse(atob(data)).verifier !== undefined],
    ['no such key', { ...token, ...config }, ({ data }) => data === ''],
    ['no key', token, ({ data }) => data === ''],
    ['absent', { ...absent, ...config }, NO_CONTRACT],
    ...badAddresses({ ...token, ...config }, 'address'),
  ]),
].flat();
