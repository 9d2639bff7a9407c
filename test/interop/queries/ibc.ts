import {
  accounts,
  channels,
  clients,
  connections,
  interchainAccount,
  vouchers,
} from '../../support/busy-chain/names.js';
import { has, pages, query, upTo } from './rows.js';

const [CLIENT, CONNECTION, CHANNEL] = ['client', 'connection', 'channel'].map((name) => `/ibc.core.${name}.v1.Query`);
const TRANSFER = '/ibc.applications.transfer.v1.Query';
const [CONTROLLER, HOST] = ['controller', 'host'].map(
  (side) => `/ibc.applications.interchain_accounts.${side}.v1.Query`,
);
const { unordered, ordered, closed, absent } = channels;

const BAD_ID = /identifier/;
const client = (name) => ({ client_id: clients[name] });
const connection = (name) => ({ connection_id: connections[name] });
const statusIs = (name, status, more) => [name, client(name), (reply) => reply.status === status, more];
const clientIs = (name) => (reply) => reply.identified_client_state.client_id === clients[name];
const sequencesAre =
  (...wanted) =>
  (reply) =>
    reply.sequences.join() === wanted.join();
const received = (channel, ...sequences) => ({ ...channel, packet_commitment_sequences: sequences.map(String) });
const acked = (channel, ...sequences) => ({ ...channel, packet_ack_sequences: sequences.map(String) });
const numbered = (channel, sequence) => ({ ...channel, sequence: String(sequence) });

const badConnections = [
  ['absent', connection('absent'), /not found/],
  ['a bad id', { connection_id: 'a/b' }, BAD_ID],
];
const badChannels = (request, more) => [
  ['no such channel', { ...request, ...absent }, /not found|NotFound/, more],
  ['a bad port', { ...request, ...unordered, port_id: 'a/b' }, BAD_ID],
  ['no channel id', { ...request, port_id: 'transfer' }, BAD_ID],
];

function voucherCases(baseIn) {
  const found = (name, hash, { base }) => [name, { hash }, (reply) => baseIn(reply) === base];
  const { oneHop } = vouchers;
  return [
    ...['oneHop', 'twoHops', 'slashInBase'].map((name) => found(name, vouchers[name].hash, vouchers[name])),
    found('with its ibc/', oneHop.denom, oneHop),
    found('in lower case', oneHop.hash.toLowerCase(), oneHop),
    ['absent', { hash: vouchers.absent.hash }, /not found/],
    ['not hex', { hash: 'nonsense' }, /invalid denom trace hash/],
    ['too short', { hash: 'ABCD' }, /invalid denom trace hash/],
  ];
}

const voucherPages = (list) => [
  ['sorted', {}, has(list, 3)],
  ['a page', { pagination: { offset: '1', limit: '2', reverse: true } }, has(list, 2)],
];

const owned = { owner: interchainAccount.owner, ...connection('open') };

export const IBC_ROWS = [
  query(
    `${TRANSFER}/DenomTrace`,
    voucherCases((reply) => reply.denom_trace.base_denom),
    { until: 50 },
  ),
  query(
    `${TRANSFER}/Denom`,
    voucherCases((reply) => reply.denom.base),
    { since: 53 },
  ),
  query(`${TRANSFER}/DenomTraces`, voucherPages('denom_traces'), { until: 50 }),
  query(`${TRANSFER}/Denoms`, voucherPages('denoms'), { since: 53 }),
  query(`${TRANSFER}/Params`, [['as set', {}, ({ params }) => params.send_enabled]]),

  query(`${CLIENT}/ClientState`, [
    ['active', client('active'), (reply) => reply.client_state.chain_id === 'active-4'],
    ['frozen', client('frozen'), (reply) => reply.client_state.frozen_height.revision_height === '1'],
    ['absent', client('absent'), /not found/],
    ['a bad id', { client_id: 'a/b' }, BAD_ID],
  ]),
  query(`${CLIENT}/ClientStatus`, [
    statusIs('active', 'Active'),
    statusIs('expired', 'Expired'),
    statusIs('frozen', 'Frozen'),
    statusIs('stateless', 'Expired'),
    statusIs('absent', 'Unknown', { on: upTo(50, /not found/) }),
    ['a bad id', { client_id: 'a/b' }, BAD_ID],
  ]),
  query(`${CLIENT}/ClientParams`, [['as set', {}, ({ params }) => params.allowed_clients.length > 0]]),

  query(`${CONNECTION}/Connection`, [
    ['open', connection('open'), (reply) => reply.connection.state === 'STATE_OPEN'],
    ['opening', connection('opening'), (reply) => reply.connection.state === 'STATE_INIT'],
    ...badConnections,
  ]),
  query(`${CONNECTION}/Connections`, pages({}, 'connections', 4)),
  query(`${CONNECTION}/ConnectionClientState`, [
    ['found', connection('toFrozen'), clientIs('frozen')],
    ...badConnections,
  ]),

  query(`${CHANNEL}/Channel`, [
    ['unordered', unordered, ({ channel }) => channel.ordering === 'ORDER_UNORDERED'],
    ['ordered', ordered, ({ channel }) => channel.ordering === 'ORDER_ORDERED'],
    ['closed', closed, ({ channel }) => channel.state === 'STATE_CLOSED'],
    ...badChannels({}),
  ]),
  query(`${CHANNEL}/Channels`, [
    ['all', {}, has('channels', 3)],
    ['a page', { pagination: { offset: '1', limit: '1', count_total: true } }, has('channels', 1)],
    ['key', {}, has('channels', 2), { keyFrom: { limit: '1' } }],
  ]),
  query(`${CHANNEL}/ChannelClientState`, [
    ['active', unordered, clientIs('active')],
    ['expired', closed, clientIs('expired')],
    ...badChannels({}),
  ]),
  query(`${CHANNEL}/ConnectionChannels`, [['a scan', { connection: connections.open }, has('channels', 2)]], {
    unprovable: true,
  }),
  query(`${CHANNEL}/NextSequenceReceive`, [
    ['ordered', ordered, (reply) => reply.next_sequence_receive === '3'],
    [
      'unordered',
      unordered,
      (reply) => reply.next_sequence_receive === '0',
      { on: upTo(47, (reply) => reply.next_sequence_receive === '1') },
    ],
    ...badChannels({}),
  ]),
  query(`${CHANNEL}/PacketCommitment`, [
    ['found', numbered(unordered, 10), (reply) => reply.commitment !== ''],
    ['none', numbered(unordered, 1), /NotFound/],
    ['sequence 0', unordered, /cannot be 0/],
    ...badChannels({ sequence: '1' }),
  ]),
  query(`${CHANNEL}/PacketReceipt`, [
    ['received', numbered(unordered, 10), (reply) => reply.received],
    ['not received', numbered(unordered, 3), (reply) => !reply.received],
    ...badChannels({ sequence: '1' }, { on: upTo(47, (reply) => !reply.received) }),
  ]),
  query(`${CHANNEL}/PacketAcknowledgement`, [
    ['found', numbered(unordered, 10), (reply) => reply.acknowledgement !== ''],
    ['none', numbered(unordered, 3), /NotFound/],
    ['sequence 0', unordered, /cannot be 0/],
    ...badChannels({ sequence: '1' }),
  ]),
  query(`${CHANNEL}/UnreceivedPackets`, [
    ['unordered', received(unordered, 11, 1, 3, 10, 3), sequencesAre(11, 3, 3)],
    [
      'ordered',
      received(ordered, 1, 2, 3, 4),
      sequencesAre(3, 4),
      { on: { 45: [sequencesAre(1, 2, 3, 4), { despiteNode: sequencesAre(3, 4) }] } },
    ],
    ['no sequences', unordered, sequencesAre()],
    ['sequence 0', received(unordered, 1, 0), /cannot be 0/],
    ...badChannels(received({}, 1), { on: { 45: [sequencesAre(1), { despiteNode: /channel not found/ }] } }),
  ]),
  query(`${CHANNEL}/UnreceivedAcks`, [
    ['unordered', acked(unordered, 11, 1, 2, 4, 10), sequencesAre(11, 2, 10)],
    ['ordered', acked(ordered, 4, 5), sequencesAre(5)],
    ['no sequences', unordered, sequencesAre()],
    ['sequence 0', acked(unordered, 2, 0), /cannot be 0/],
    ...badChannels(acked({}, 1), { on: upTo(47, sequencesAre()) }),
  ]),

  query(`${CONTROLLER}/InterchainAccount`, [
    ['found', owned, ({ address }) => address === interchainAccount.address],
    ['another owner', { ...owned, owner: accounts.bob }, /NotFound/],
    ['another connection', { ...owned, ...connection('toFrozen') }, /NotFound/],
    ['no owner', connection('open'), /empty/],
  ]),
  query(`${CONTROLLER}/Params`, [['as set', {}, ({ params }) => params.controller_enabled]]),
  query(`${HOST}/Params`, [['as set', {}, ({ params }) => params.host_enabled]]),
].flat();
