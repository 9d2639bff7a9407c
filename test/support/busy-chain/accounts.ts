/** Genesis: accounts of each kind, their coins, and what they have granted to each other. */
import { accounts, crowd, validators, vouchers, wallets } from './names.js';
import { coins, DAY, daysFromNow, fund, packed, secondsFromNow } from './spelling.js';

const PLAIN = [...Object.keys(wallets).filter((name) => name !== 'stakedVesting'), 'idle'];

/** So large that every second vests some, and so uneven that the rounding shows. */
const GRANT = { stake: 900_000_000_007, ufee: 77_777_777_777 };
const days = (count) => String(secondsFromNow(count * DAY));
const period = (length, amounts) => ({ length: String(length * DAY), amount: coins(amounts) });

function vestingAccounts() {
  const continuous = (start, end) => ({ type: 'ContinuousVestingAccount', end: days(end), start_time: days(start) });
  const start = secondsFromNow(-15 * DAY);
  return {
    continuous: continuous(-10, 21),
    stakedVesting: continuous(-10, 21),
    unstarted: continuous(5, 21),
    overdrawn: { ...continuous(-1, 100), balance: { stake: 5, ufee: GRANT.ufee, ugold: 9 } },
    delayed: { type: 'DelayedVestingAccount', end: days(30), balance: { ...GRANT, stake: GRANT.stake + 11 } },
    matured: { type: 'DelayedVestingAccount', end: days(-1) },
    permanent: { type: 'PermanentLockedAccount', end: '0' },
    periodic: {
      type: 'PeriodicVestingAccount',
      end: String(start + 30 * DAY),
      start_time: String(start),
      vesting_periods: [
        period(10, { stake: 7, ufee: 77 }),
        period(10, { stake: 400_000_000_000 }),
        period(10, { stake: 500_000_000_000, ufee: 77_777_777_700 }),
      ],
    },
  };
}

export function addAccounts(state) {
  const list = state.auth.accounts;
  const base = (address) => ({ address, account_number: String(list.length) });
  for (const address of [...PLAIN.map((name) => accounts[name]), ...crowd]) {
    list.push(packed('cosmos.auth.v1beta1.BaseAccount', base(address)));
  }
  const riches = { ugold: 5, uhuge: 2n ** 70n, [vouchers.oneHop.denom]: 1234, [vouchers.twoHops.denom]: 56 };
  for (const name of PLAIN.filter((name) => name in wallets)) {
    fund(state, accounts[name], { stake: 10 ** 13, ufee: 10 ** 15, ...(name === 'alice' && riches) });
  }

  for (const [name, { type, end, balance, ...schedule }] of Object.entries(vestingAccounts())) {
    const base_vesting_account = { base_account: base(accounts[name]), original_vesting: coins(GRANT), end_time: end };
    list.push(packed(`cosmos.vesting.v1beta1.${type}`, { base_vesting_account, ...schedule }));
    fund(state, accounts[name], balance ?? { ...GRANT, ugold: 3 });
  }

  state.bank.denom_metadata = ['fee', 'gold', 'golden', 'huge'].map((display) => ({
    description: `The <${display}> coin`,
    base: `u${display}`,
    display,
    name: display,
    symbol: display.toUpperCase(),
    denom_units: [
      { denom: `u${display}`, exponent: 0, aliases: [`micro${display}`] },
      { denom: display, exponent: 6 },
    ],
  }));
}

export function addGrants({ authz, feegrant }) {
  const { alice, bob, carol, idle, main, second } = accounts;
  const generic = (msg) => packed('cosmos.authz.v1beta1.GenericAuthorization', { msg });
  const send = packed('cosmos.bank.v1beta1.SendAuthorization', { spend_limit: coins({ stake: 500 }) });
  const delegate = packed('cosmos.staking.v1beta1.StakeAuthorization', {
    allow_list: { address: [validators.main] },
    authorization_type: 'AUTHORIZATION_TYPE_DELEGATE',
  });
  authz.authorization = [
    [bob, send],
    [bob, delegate],
    [bob, generic('/cosmos.gov.v1beta1.MsgVote')],
    [bob, generic('/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward')],
    [carol, send],
  ].map(([grantee, authorization]) => ({ granter: alice, grantee, authorization, expiration: daysFromNow(90) }));

  const basic = { spend_limit: coins({ ufee: 1000 }), expiration: daysFromNow(90) };
  const allowance = (kind, fields) => packed(`cosmos.feegrant.v1beta1.${kind}Allowance`, fields);
  const each = coins({ ufee: 10 });
  const periodic = {
    basic,
    period: '3600s',
    period_spend_limit: each,
    period_can_spend: each,
    period_reset: daysFromNow(1),
  };
  const onlyVotes = { allowance: allowance('Basic', basic), allowed_messages: ['/cosmos.gov.v1beta1.MsgVote'] };
  feegrant.allowances = [
    { granter: alice, grantee: bob, allowance: allowance('Basic', basic) },
    { granter: carol, grantee: bob, allowance: allowance('Periodic', periodic) },
    { granter: main, grantee: bob, allowance: allowance('AllowedMsg', onlyVotes) },
    { granter: second, grantee: bob, allowance: allowance('Basic', {}) },
    { granter: idle, grantee: carol, allowance: allowance('Basic', {}) },
  ];
}
