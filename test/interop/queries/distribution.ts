import { accounts, validators } from '../../support/busy-chain/names.js';
import { badAddresses, has, query, upTo } from './rows.js';

const DISTRIBUTION = '/cosmos.distribution.v1beta1.Query';
const of = (name) => ({ delegator_address: accounts[name] });
const at = (name) => ({ validator_address: validators[name] });
const inTwoDenoms = (coins) => coins.map(({ denom }) => denom).join() === 'stake,ufee';
const earns = ({ rewards }) => inTwoDenoms(rewards);
const earnsFrom = (count) => (reply) => reply.rewards.length === count && inTwoDenoms(reply.total);
const noValidator = /validator (does not exist|not found)|NotFound/;

export const DISTRIBUTION_ROWS = [
  query(`${DISTRIBUTION}/Params`, [['as set', {}, ({ params }) => params.community_tax > 0]]),
  query(`${DISTRIBUTION}/DelegationRewards`, [
    ['since genesis', { ...of('second'), ...at('second') }, earns],
    ['over several periods', { ...of('stakedVesting'), ...at('main') }, earns],
    ['across two slashes', { ...of('alice'), ...at('slashed') }, earns],
    ["across two slashes, the operator's", { ...of('slashed'), ...at('slashed') }, earns],
    ['joined between the slashes', { ...of('bob'), ...at('slashed') }, earns],
    ['joined after the slashes', { ...of('carol'), ...at('slashed') }, ({ rewards }) => rewards.length <= 2],
    ['never bonded', { ...of('alice'), ...at('candidate') }, has('rewards', 0)],
    ['no delegation', { ...of('alice'), ...at('crowded') }, /delegation/],
    ['no validator', { ...of('alice'), ...at('absent') }, noValidator],
    ...badAddresses({ ...of('alice'), ...at('main') }, 'delegator_address'),
    ...badAddresses({ ...of('alice'), ...at('main') }, 'validator_address'),
  ]),
  query(`${DISTRIBUTION}/DelegationTotalRewards`, [
    ['six validators', of('alice'), earnsFrom(6)],
    ['joined between the slashes', of('bob'), earnsFrom(3)],
    ['a vesting account', of('stakedVesting'), earnsFrom(2)],
    ['nothing earned', of('candidate'), ({ rewards, total }) => rewards.length === 1 && total.length === 0],
    ['no delegations', of('absent'), has('rewards', 0)],
    ...badAddresses(of('alice'), 'delegator_address'),
  ]),
  query(`${DISTRIBUTION}/DelegatorValidators`, [
    ['six', of('alice'), has('validators', 6)],
    ['none', of('absent'), has('validators', 0)],
    ...badAddresses(of('alice'), 'delegator_address'),
  ]),
  query(`${DISTRIBUTION}/DelegatorWithdrawAddress`, [
    ['set', of('alice'), (reply) => reply.withdraw_address === accounts.payee],
    ['not set', of('bob'), (reply) => reply.withdraw_address === accounts.bob],
    ...badAddresses(of('alice'), 'delegator_address'),
  ]),
  query(`${DISTRIBUTION}/ValidatorCommission`, [
    ['bonded', at('second'), ({ commission }) => inTwoDenoms(commission.commission)],
    ['jailed', at('slashed'), ({ commission }) => inTwoDenoms(commission.commission)],
    ['never bonded', at('candidate'), ({ commission }) => commission.commission.length === 0],
    ['absent', at('absent'), noValidator, { on: upTo(47, ({ commission }) => commission.commission.length === 0) }],
    ...badAddresses(at('main'), 'validator_address'),
  ]),
  query(`${DISTRIBUTION}/ValidatorOutstandingRewards`, [
    ['bonded', at('second'), ({ rewards }) => earns(rewards)],
    ['never bonded', at('candidate'), ({ rewards }) => rewards.rewards.length === 0],
    ['absent', at('absent'), noValidator, { on: upTo(47, ({ rewards }) => rewards.rewards.length === 0) }],
    ...badAddresses(at('main'), 'validator_address'),
  ]),
  query(`${DISTRIBUTION}/CommunityPool`, [
    ['unless it has moved', {}, /external community pool/, { on: upTo(50, ({ pool }) => inTwoDenoms(pool)) }],
  ]),
  query('/cosmos.protocolpool.v1.Query/CommunityPool', [['where it has moved', {}, ({ pool }) => pool.length > 0]], {
    since: 53,
  }),
].flat();
