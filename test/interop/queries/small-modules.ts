/** mint, slashing, params, authz and feegrant. */
import { accounts, consensusAddresses } from '../../support/busy-chain/names.js';
import { badAddresses, has, pages, query } from './rows.js';

const [MINT, SLASHING, AUTHZ, FEEGRANT] = ['mint', 'slashing', 'authz', 'feegrant'].map(
  (name) => `/cosmos.${name}.v1beta1.Query`,
);
const signer = (name) => ({ cons_address: consensusAddresses[name] });
const toBob = { granter: accounts.alice, grantee: accounts.bob };
const fromBob = { granter: accounts.bob, grantee: accounts.alice };
const allowanceOf = (granter, kind) => [
  kind,
  { ...toBob, granter: accounts[granter] },
  ({ allowance }) => allowance.allowance['@type'].endsWith(kind),
];
const badPair = ['granter', 'grantee'].flatMap((field) => badAddresses(toBob, field));

/** SDK 0.54.0 also lists each allowance that it looked at in order to skip it, count it or find the next key. */
const OVERFILLED = { overfills: { sdk: 54, list: 'allowances' } };
const NO_INDEX = { unprovable: true };

export const SMALL_MODULE_ROWS = [
  query(`${MINT}/Params`, [['as set', {}, ({ params }) => params.mint_denom === 'stake']]),
  query(`${MINT}/Inflation`, [['as stored', {}, ({ inflation }) => atob(inflation) > 0]]),
  query(`${MINT}/AnnualProvisions`, [['as stored', {}, (reply) => atob(reply.annual_provisions) > 0]]),

  query(`${SLASHING}/Params`, [['as set', {}, ({ params }) => params.downtime_jail_duration === '0.001s']]),
  query(`${SLASHING}/SigningInfo`, [
    ['missing blocks', signer('second'), (reply) => reply.val_signing_info.missed_blocks_counter > 0],
    ['jailed', signer('slashed'), (reply) => Date.parse(reply.val_signing_info.jailed_until) > 0],
    ['absent', signer('absent'), /not found/],
    ...badAddresses(signer('second'), 'cons_address'),
  ]),
  query(`${SLASHING}/SigningInfos`, pages({}, 'info', 6)),

  query(
    '/cosmos.params.v1beta1.Query/Params',
    [
      [
        'found',
        { subspace: 'staking', key: 'BondDenom' },
        ({ param }) => param.value === '"stake"',
        { on: { 47: [({ param }) => param.value === '', { unprovable: true }] } },
      ],
      ['no such key', { subspace: 'staking', key: 'Nothing' }, ({ param }) => param.value === '', { unprovable: true }],
      ['no key', { subspace: 'staking' }, /invalid request/],
    ],
    { until: 47 },
  ),

  query(`${AUTHZ}/Grants`, [
    ...pages(toBob, 'grants', 4),
    ['of one type', { ...toBob, msg_type_url: '/cosmos.bank.v1beta1.MsgSend' }, has('grants', 1)],
    ['none of that type', { ...toBob, msg_type_url: '/cosmos.bank.v1beta1.MsgMultiSend' }, /authorization/],
    ['none', fromBob, has('grants', 0)],
    ...badPair,
  ]),
  query(`${AUTHZ}/GranterGrants`, [
    ...pages({ granter: accounts.alice }, 'grants', 5),
    ['none', { granter: accounts.absent }, has('grants', 0)],
    ...badAddresses({ granter: accounts.alice }, 'granter'),
  ]),
  query(`${AUTHZ}/GranteeGrants`, [['a scan', { grantee: accounts.bob }, has('grants', 4)]], NO_INDEX),

  query(`${FEEGRANT}/Allowance`, [
    allowanceOf('alice', 'BasicAllowance'),
    allowanceOf('carol', 'PeriodicAllowance'),
    allowanceOf('main', 'AllowedMsgAllowance'),
    ['none', fromBob, /not found/],
    ...badPair,
  ]),
  query(`${FEEGRANT}/Allowances`, [
    ...pages({ grantee: accounts.bob }, 'allowances', 4, OVERFILLED),
    ['none', { grantee: accounts.absent }, has('allowances', 0)],
    ...badAddresses({ grantee: accounts.bob }, 'grantee'),
  ]),
  query(`${FEEGRANT}/AllowancesByGranter`, [['a scan', { granter: accounts.alice }, has('allowances', 1)]], NO_INDEX),
].flat();
