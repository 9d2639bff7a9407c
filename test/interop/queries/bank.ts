import { accounts, vouchers } from '../../support/busy-chain/names.js';
import { badAddresses, has, pages, query, upTo } from './rows.js';

const BANK = '/cosmos.bank.v1beta1.Query';
const alice = { address: accounts.alice };
const absent = { address: accounts.absent };
const amountIs = (field, amount) => (reply) => reply[field].amount === String(amount);

const GRANTED = 77_777_777_777;
const vested = (check) => (reply) => check(Number(reply.balances.find(({ denom }) => denom === 'ufee').amount));
const partly = vested((amount) => amount > 0 && amount < GRANTED);
const exactly = (wanted) => vested((amount) => amount === wanted);
const spendable = (name, shows, more) => [name, { address: accounts[name] }, shows, more];

export const BANK_ROWS = [
  query(`${BANK}/Balance`, [
    ['above 2^64', { ...alice, denom: 'uhuge' }, amountIs('balance', 2n ** 70n)],
    ['a voucher', { ...alice, denom: vouchers.oneHop.denom }, amountIs('balance', 1234)],
    ['none of that coin', { ...alice, denom: 'unone' }, amountIs('balance', 0)],
    ['no account', { ...absent, denom: 'stake' }, amountIs('balance', 0)],
    ['no denom', alice, /denom/],
    [
      'a bad denom',
      { ...alice, denom: '!' },
      /invalid denom/,
      { on: { 45: [/panic/, { despiteNode: /invalid denom/ }] } },
    ],
    ...badAddresses({ ...alice, denom: 'stake' }, 'address'),
  ]),
  query(`${BANK}/AllBalances`, [
    ...pages(alice, 'balances', 6),
    [
      'by their display names',
      { ...alice, resolve_denom: true },
      ({ balances }) => balances.some(({ denom }) => denom === 'gold'),
      { on: upTo(47, ({ balances }) => balances.some(({ denom }) => denom === 'ugold')) },
    ],
    ['no account', absent, has('balances', 0)],
    ...badAddresses(alice, 'address'),
  ]),
  query(`${BANK}/SpendableBalances`, [
    ...pages(alice, 'balances', 6),
    spendable('continuous', partly, { readsClock: true }),
    spendable('stakedVesting', partly, { readsClock: true }),
    spendable('periodic', exactly(77)),
    spendable('delayed', exactly(0)),
    spendable('permanent', exactly(0)),
    spendable('unstarted', exactly(0)),
    spendable('matured', exactly(GRANTED)),
    spendable('overdrawn', ({ balances }) => balances.find(({ denom }) => denom === 'stake').amount === '0', {
      readsClock: true,
    }),
    [
      'a page of a vesting account',
      { address: accounts.periodic, pagination: { offset: '1', limit: '1' } },
      exactly(77),
    ],
    ['no account', absent, has('balances', 0)],
    ...badAddresses(alice, 'address'),
  ]),
  query(
    `${BANK}/SpendableBalanceByDenom`,
    [
      ['partly vested', { address: accounts.periodic, denom: 'ufee' }, amountIs('balance', 77)],
      [
        'overdrawn in it',
        { address: accounts.overdrawn, denom: 'stake' },
        /negative coin amount/,
        { despiteNode: amountIs('balance', 0) },
      ],
      [
        'overdrawn in another',
        { address: accounts.overdrawn, denom: 'ugold' },
        ({ balance }) => balance.denom === 'ugold',
      ],
      ['no account', { ...absent, denom: 'stake' }, amountIs('balance', 0)],
      ...badAddresses({ ...alice, denom: 'stake' }, 'address'),
    ],
    { since: 47 },
  ),
  query(`${BANK}/SupplyOf`, [
    ['minted in each block', { denom: 'stake' }, ({ amount }) => amount.amount.length > 13],
    ['above 2^64', { denom: 'uhuge' }, amountIs('amount', 2n ** 70n)],
    ['none', { denom: 'unone' }, amountIs('amount', 0)],
    ['no denom', {}, /denom/],
  ]),
  query(`${BANK}/TotalSupply`, pages({}, 'supply', 6)),
  query(`${BANK}/DenomMetadata`, [
    ['the start of another', { denom: 'ugold' }, ({ metadata }) => metadata.symbol === 'GOLD'],
    ['absent', { denom: 'unone' }, /NotFound/],
    ['no denom', {}, /denom/],
  ]),
  query(
    `${BANK}/DenomMetadataByQueryString`,
    [
      ['found', { denom: 'ugolden' }, ({ metadata }) => metadata.symbol === 'GOLDEN'],
      ['absent', { denom: 'unone' }, /NotFound/],
    ],
    { since: 50 },
  ),
  query(`${BANK}/DenomsMetadata`, pages({}, 'metadatas', 4)),
  query(`${BANK}/Params`, [['as set', {}, ({ params }) => params.default_send_enabled]]),
].flat();
