/** The benchmark's nodes, in a process of their own so that their work is not counted as a client's. */
import { text } from 'node:stream/consumers';
import { AppState } from '../../demo/chain/app-state.js';
import * as sdk from '../../demo/chain/cosmos-state.js';
import { SimulatedChain } from '../../demo/chain/simulated-chain.js';
import { SimulatedNode } from '../../demo/chain/simulated-node.js';
import { serve } from '../../demo/loopback.js';
import { sleep } from '../../src/base/async.js';
import { utf8 } from '../../src/base/bytes.js';
import { lightBlockToJson } from '../../src/block/to-json.js';
import { DAY } from '../support/network.js';
import { vector } from '../support/vectors.js';
import { answerCalls } from './child.js';

const hubStakes =
  process.env.TENDERLIGHT_VECTORS &&
  Object.values(vector('chains/cosmoshub-4.json').validatorSets)[0].map(({ voting_power }) => BigInt(voting_power));
const stakes = hubStakes || Array.from({ length: 180 }, (_, i) => BigInt(Math.round(1e7 / (i + 1))));

const holding = (count) =>
  Array.from({ length: count }, (_, i) => sdk.balance(sdk.addressNamed(`holder of ${count}`), `coin${i}`, i + 1));
const genesis = AppState.empty().with([
  ...sdk.moduleVersions(),
  sdk.stakingParams(21 * DAY),
  ...[20, 100, 1000].flatMap(holding),
  ...Array.from({ length: 30_000 }, (_, i) => ['bank', utf8(`key-${i}`), utf8(String(i))]),
]);

/** Each seat changes hands every `turnover` blocks, the seats at evenly scattered moments. */
const membersFor = (validators, turnover) => (height) =>
  Array.from({ length: validators }, (_, seat) => ({
    name: `${seat}/${turnover ? Math.floor(height / turnover + ((seat * 0.618) % 1)) : 0}`,
    power: stakes[seat % stakes.length],
  }));

const networks = new Map();

answerCalls({
  stakesAre: () => (hubStakes ? "the Cosmos Hub's" : 'in proportion to 1/n, as TENDERLIGHT_VECTORS is not set'),

  async start({ chainId, validators = 180, turnover = 0, delayMs = 100, presign = false }) {
    const members = membersFor(validators, turnover);
    const fixed = turnover ? undefined : members(1);
    const chain = new SimulatedChain({
      chainId,
      genesis,
      height: 1000,
      blockMs: 1,
      membersAt: fixed ? () => fixed : members,
    });
    for (let height = presign ? 100 : 1000; height <= 1000; height++) chain.lightBlock(height);
    const [node, log] = [new SimulatedNode(chain), []];
    const handle = async (request, response) => {
      const started = Date.now();
      const body = await text(request);
      const reply = JSON.stringify(node.respond(JSON.parse(body)));
      if (delayMs) await sleep(started + delayMs - Date.now());
      log.push({ started, ended: Date.now(), bytes: body.length + reply.length });
      response.writeHead(200, { 'content-type': 'application/json', 'access-control-allow-origin': '*' }).end(reply);
    };
    const servers = await Promise.all([serve(handle), serve(handle)]);
    networks.set(chainId, { chain, log, servers });
    return {
      chainId,
      endpoints: servers.map(({ url }) => url),
      trust: chain.trustRoot(100),
      trustingPeriodSeconds: DAY,
    };
  },

  /** Returns the new height. `signers` is how many vote, largest first; by default all do. */
  produce(chainId, count = 1, signers = Number.POSITIVE_INFINITY) {
    const { chain } = networks.get(chainId);
    for (let i = 0; i < count; i++) chain.produce({ votes: (index) => index < signers });
    return chain.lightBlock(chain.height).header.height;
  },

  lightBlock: (chainId, height) => lightBlockToJson(networks.get(chainId).chain.lightBlock(height)),

  takeLog: (chainId) => networks.get(chainId).log.splice(0),

  stop(chainId) {
    for (const server of networks.get(chainId).servers) server.close();
    networks.delete(chainId);
  },
});
