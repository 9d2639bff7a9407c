import { accounts, validators } from '../../support/busy-chain/names.js';
import { badAddresses, has, pages, query, upTo } from './rows.js';

const STAKING = '/cosmos.staking.v1beta1.Query';
const alice = { delegator_addr: accounts.alice };
const absent = { delegator_addr: accounts.absent };
const at = (name) => ({ validator_addr: validators[name] });
const status = (name) => ({ status: `BOND_STATUS_${name}` });
const inStatus = (name) => (reply) => reply.validator.status === status(name).status;
const moved = (from, to) => ({ ...alice, src_validator_addr: validators[from], dst_validator_addr: validators[to] });
const entriesAre = (count) => (reply) => reply.redelegation_responses[0].entries.length === count;
const badPair = ['delegator_addr', 'validator_addr'].flatMap((field) =>
  badAddresses({ ...alice, ...at('main') }, field),
);

const worthLessThanShares = ({ delegation_response: { delegation, balance } }) =>
  BigInt(balance.amount) * 10n ** 18n < (BigInt(delegation.shares) * 9n) / 10n;

/** Before SDK 0.50 a node goes through every delegation on the chain. */
const needsIndex = ([name, request, expected, more]) => [
  name,
  request,
  expected,
  { ...more, on: upTo(47, [expected, { unprovable: true }]) },
];

export const STAKING_ROWS = [
  query(`${STAKING}/Params`, [['as set', {}, ({ params }) => params.unbonding_time === '1814400s']]),
  query(`${STAKING}/Pool`, [['both pools', {}, ({ pool }) => pool.bonded_tokens > 0 && pool.not_bonded_tokens > 0]]),
  query(`${STAKING}/Validator`, [
    ['bonded', at('second'), inStatus('BONDED')],
    ['unbonding', at('retired'), inStatus('UNBONDING')],
    ['unbonded', at('candidate'), inStatus('UNBONDED')],
    ['jailed', at('slashed'), ({ validator }) => validator.jailed],
    ['absent', at('absent'), /not found/],
    ...badAddresses(at('main'), 'validator_addr'),
  ]),
  query(`${STAKING}/Validators`, [
    ...pages({}, 'validators', 7),
    ...pages(status('BONDED'), 'validators', 4, { label: 'bonded', isFiltered: true }),
    ['unbonding', status('UNBONDING'), has('validators', 2)],
    ['unbonding, limit', { ...status('UNBONDING'), pagination: { limit: '1' } }, has('validators', 1)],
    ['unbonded', status('UNBONDED'), has('validators', 1)],
    ['the unspecified status', status('UNSPECIFIED'), /invalid validator status/],
    ['no such status', { status: 'bonded' }, /invalid validator status/],
  ]),
  query(`${STAKING}/Delegation`, [
    ['found', { ...alice, ...at('third') }, (reply) => reply.delegation_response.balance.amount > 0],
    ['slashed', { ...alice, ...at('slashed') }, worthLessThanShares],
    ['none', { ...alice, ...at('crowded') }, /not found/],
    ['no validator', { ...alice, ...at('absent') }, /not found/],
    ...badPair,
  ]),
  query(`${STAKING}/DelegatorDelegations`, [
    ...pages(alice, 'delegation_responses', 6),
    ['none', absent, has('delegation_responses', 0)],
    ...badAddresses(alice, 'delegator_addr'),
  ]),
  query(`${STAKING}/DelegatorValidator`, [
    ['found', { ...alice, ...at('slashed') }, ({ validator }) => validator.jailed],
    ['none', { ...alice, ...at('crowded') }, /no delegation/],
    ...badPair,
  ]),
  query(`${STAKING}/DelegatorValidators`, [
    ...pages(alice, 'validators', 6),
    ['none', absent, has('validators', 0)],
    ...badAddresses(alice, 'delegator_addr'),
  ]),
  query(`${STAKING}/ValidatorDelegations`, [
    ...[
      ...pages(at('crowded'), 'delegation_responses', 104),
      ['slashed', at('slashed'), has('delegation_responses', 4)],
      ['no validator', at('absent'), has('delegation_responses', 0)],
    ].map(needsIndex),
    ...badAddresses(at('main'), 'validator_addr'),
  ]),
  query(`${STAKING}/UnbondingDelegation`, [
    ['two entries', { ...alice, ...at('main') }, ({ unbond }) => unbond.entries.length === 2],
    ['from a slashed validator', { ...alice, ...at('slashed') }, ({ unbond }) => unbond.entries.length === 1],
    ['none', { ...alice, ...at('crowded') }, /not found/],
    ...badPair,
  ]),
  query(`${STAKING}/DelegatorUnbondingDelegations`, [
    ...pages(alice, 'unbonding_responses', 4),
    ['none', absent, has('unbonding_responses', 0)],
    ...badAddresses(alice, 'delegator_addr'),
  ]),
  query(`${STAKING}/ValidatorUnbondingDelegations`, [
    ['two delegators', at('main'), has('unbonding_responses', 2)],
    ['a page', { ...at('main'), pagination: { limit: '1', reverse: true } }, has('unbonding_responses', 1)],
    ['none', at('crowded'), has('unbonding_responses', 0)],
    ...badAddresses(at('main'), 'validator_addr'),
  ]),
  query(`${STAKING}/Redelegations`, [
    ...pages(alice, 'redelegation_responses', 4),
    ['one pair with two entries', moved('main', 'third'), entriesAre(2)],
    ['from a slashed validator', { ...moved('slashed', 'second'), delegator_addr: accounts.bob }, entriesAre(1)],
    [
      'to a slashed validator',
      moved('main', 'slashed'),
      ({ redelegation_responses: [{ entries }] }) => entries[0].balance < 1_234_567 * 0.9,
    ],
    ['a source alone is ignored', { ...alice, src_validator_addr: validators.main }, has('redelegation_responses', 4)],
    ['all from one source', { src_validator_addr: validators.main }, has('redelegation_responses', 3)],
    [
      'a page from one source',
      { src_validator_addr: validators.main, pagination: { offset: '1', limit: '1' } },
      has('redelegation_responses', 1),
    ],
    ['no such pair', moved('third', 'second'), /not found/],
    ['none', absent, has('redelegation_responses', 0)],
    ...badAddresses(alice, 'delegator_addr'),
    ['a bad source', { ...moved('main', 'third'), src_validator_addr: 'nonsense' }, /bech32/],
  ]),
].flat();
