import { accounts, moduleAddress } from '../../support/busy-chain/names.js';
import { badAddresses, pages, query } from './rows.js';

const AUTH = '/cosmos.auth.v1beta1.Query';
const ofType = (type) => (reply) => reply.account['@type'].endsWith(`.${type}`);

const KINDS = {
  alice: 'BaseAccount',
  idle: 'BaseAccount',
  continuous: 'ContinuousVestingAccount',
  stakedVesting: 'ContinuousVestingAccount',
  delayed: 'DelayedVestingAccount',
  periodic: 'PeriodicVestingAccount',
  permanent: 'PermanentLockedAccount',
};

export const AUTH_ROWS = [
  query(`${AUTH}/Account`, [
    ...Object.entries(KINDS).map(([name, type]) => [name, { address: accounts[name] }, ofType(type)]),
    ['a module', { address: moduleAddress('gov') }, ofType('ModuleAccount')],
    ['in upper case', { address: accounts.alice.toUpperCase() }, ofType('BaseAccount')],
    ['absent', { address: accounts.absent }, /not found/],
    ...badAddresses({ address: accounts.alice }, 'address'),
  ]),
  query(
    `${AUTH}/AccountInfo`,
    [
      ['with a key', { address: accounts.alice }, ({ info }) => info.sequence > 0 && 'pub_key' in info],
      ['vesting', { address: accounts.periodic }, ({ info }) => info.account_number > 0],
      ['absent', { address: accounts.absent }, /not found/],
      ...badAddresses({ address: accounts.alice }, 'address'),
    ],
    { since: 47 },
  ),
  query(`${AUTH}/Accounts`, pages({}, 'accounts', 120)),
  query(`${AUTH}/ModuleAccountByName`, [
    ['found', { name: 'bonded_tokens_pool' }, ({ account }) => account.permissions.includes('staking')],
    ['absent', { name: 'nothing' }, /not found/],
    ['an ordinary account is at its address', { name: 'keyless idle' }, /not found/],
    ['no name', {}, /empty/],
  ]),
  query(`${AUTH}/Params`, [['as set', {}, ({ params }) => params.tx_sig_limit === '7']]),
].flat();
