import { accounts, proposals } from '../../support/busy-chain/names.js';
import { badAddresses, has, pages, query, upTo } from './rows.js';

const about = (name) => ({ proposal_id: proposals[name] });
const ABSENT = { proposal_id: '999' };
const statusOf = (name) => `PROPOSAL_STATUS_${name}`;
const filtered = (name) => ({ proposal_status: statusOf(name) });
const counts = ({ tally }) => Object.values(tally).filter((count) => count > 0).length;
const counted = (options) => (reply) => counts(reply) === options;
const unknownIds = (request, absent = /doesn't exist|not found/) => [
  ['no such proposal', { ...request, ...ABSENT }, absent],
  ['proposal 0', request, /can not be 0/],
];

const STATUSES = {
  passed: 'PASSED',
  passedSpend: 'PASSED',
  rejected: 'REJECTED',
  vetoed: 'REJECTED',
  failed: 'FAILED',
  voting: 'VOTING_PERIOD',
  votingSpend: 'VOTING_PERIOD',
  deposit: 'DEPOSIT_PERIOD',
};

function rowsOfBoth(service, common) {
  const voter = { ...about('voting'), voter: accounts.alice };
  const depositor = { ...about('voting'), depositor: accounts.alice };
  const rows = (method, cases) => query(`${service}/${method}`, cases, common);
  return [
    rows('Proposal', [
      ...Object.entries(STATUSES).map(([name, status]) => [
        name,
        about(name),
        ({ proposal }) => proposal.status === statusOf(status),
      ]),
      ...unknownIds({}),
    ]),
    rows('Proposals', [
      ...pages(filtered('VOTING_PERIOD'), 'proposals', 4, { label: 'in voting', isFiltered: true }),
      ['passed', filtered('PASSED'), has('proposals', 2)],
      ['rejected', filtered('REJECTED'), has('proposals', 2)],
      [
        'rejected, counted to its last match',
        { ...filtered('REJECTED'), pagination: { limit: '2', count_total: true } },
        has('proposals', 2),
      ],
      ['failed', filtered('FAILED'), has('proposals', 1)],
      ['in deposit, limit', { ...filtered('DEPOSIT_PERIOD'), pagination: { limit: '1' } }, has('proposals', 1)],
      ['the first ten', { pagination: { limit: '10', count_total: true } }, has('proposals', 10)],
      ['by voter', { voter: accounts.alice }, has('proposals', 3)],
      ['by depositor', { depositor: accounts.bob }, has('proposals', 2)],
      [
        'by all three',
        { ...filtered('VOTING_PERIOD'), voter: accounts.alice, depositor: accounts.bob },
        has('proposals', 1),
      ],
      ['by a voter of none', { voter: accounts.absent }, has('proposals', 0)],
      ['a bad voter', { voter: 'nonsense' }, /bech32/],
      ['a bad depositor', { depositor: 'nonsense' }, /bech32/],
    ]),
    rows('Vote', [
      ['plain', { ...voter, voter: accounts.bob }, ({ vote }) => vote.options.length === 1],
      ['weighted', voter, ({ vote }) => vote.options.length === 3],
      ['none', { ...voter, voter: accounts.absent }, /not found/],
      ['deleted when tallied', { ...voter, ...about('passed') }, /not found/],
      ...unknownIds({ voter: accounts.alice }),
      ...badAddresses(voter, 'voter'),
    ]),
    rows('Votes', [
      ...pages(about('crowded'), 'votes', 104),
      ['plain and weighted', about('voting'), has('votes', 7)],
      ['none', about('unvoted'), has('votes', 0)],
      ...unknownIds({}, has('votes', 0)),
    ]),
    rows('Deposit', [
      ['found', depositor, ({ deposit }) => deposit.amount[0].amount === '7000000'],
      ['none', { ...depositor, depositor: accounts.absent }, /not found/],
      ...unknownIds({ depositor: accounts.alice }),
      ...badAddresses(depositor, 'depositor'),
    ]),
    rows('Deposits', [
      ...pages(about('voting'), 'deposits', 4),
      ['returned', about('passed'), has('deposits', 0)],
      ...unknownIds({}, has('deposits', 0)),
    ]),
    rows('TallyResult', [
      ['passed', about('passed'), counted(3)],
      ['rejected', about('rejected'), counted(2)],
      ['vetoed', about('vetoed'), counted(3)],
      // An older SDK counts the votes of a failed proposal again, after it has deleted them.
      ['failed', about('failed'), counted(1), { on: upTo(47, [counted(0), { despiteNode: counted(1) }]) }],
      ['in deposit', about('deposit'), counted(0)],
      ['in voting, with delegators who overrule', about('voting'), counted(4)],
      ['in voting, by one delegator', about('votingSpend'), counted(1)],
      ['in voting, by 104', about('crowded'), counted(4)],
      ['in voting, by nobody', about('unvoted'), counted(0)],
      ...unknownIds({}),
    ]),
    rows('Params', [
      ['voting', { params_type: 'voting' }, (reply) => reply.voting_params.voting_period === '172800s'],
      ['deposit', { params_type: 'deposit' }, (reply) => reply.deposit_params.min_deposit.length === 1],
      ['tallying', { params_type: 'tallying' }, (reply) => reply.tally_params.quorum.length > 4],
      ['no such type', { params_type: 'nonsense' }, /parameter type|params type/],
    ]),
  ].flat();
}

const [V1, V1BETA1] = ['/cosmos.gov.v1.Query', '/cosmos.gov.v1beta1.Query'];
const SINCE_V1 = { since: 46 };
const hasQuorum = ({ params }) => params.quorum > 0;
const UNCONVERTIBLE = /can't convert/;

export const GOV_ROWS = [
  rowsOfBoth(V1, SINCE_V1),
  query(
    `${V1}/Proposal`,
    [
      ['no message', about('noMessage'), ({ proposal }) => proposal.messages.length === 0],
      ['two messages', about('twoMessages'), ({ proposal }) => proposal.messages.length === 2],
    ],
    SINCE_V1,
  ),
  query(`${V1}/Proposals`, pages({}, 'proposals', 12), SINCE_V1),
  query(
    `${V1}/Params`,
    [['no type', {}, hasQuorum, { on: { 47: [/parameter type/, { despiteNode: hasQuorum }] } }]],
    SINCE_V1,
  ),

  rowsOfBoth(V1BETA1),
  query(
    `${V1BETA1}/Proposal`,
    [
      ['no message', about('noMessage'), UNCONVERTIBLE],
      ['two messages', about('twoMessages'), UNCONVERTIBLE],
    ],
    { on: { 45: /doesn't exist/ } },
  ),
  query(`${V1BETA1}/Proposals`, [
    ['all, of which some have no such form', {}, UNCONVERTIBLE, { on: { 45: has('proposals', 10) } }],
    ...pages({ depositor: accounts.alice }, 'proposals', 4, { label: 'by depositor', isFiltered: true }),
  ]),
  query(`${V1BETA1}/Params`, [['no type', {}, /parameter type|params type|InvalidArgument/]]),
].flat();
