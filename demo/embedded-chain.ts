/** The chain that `npm start` runs: a block a second, and a validator set that changes enough to need bisection. */
import { toBase64, utf8 } from '../src/base/bytes.js';
import { balanceKey } from '../src/cosmos/keys.js';
import { AppState } from './chain/app-state.js';
import { equalMembers } from './chain/signers.js';
import { SimulatedChain } from './chain/simulated-chain.js';
import { type RpcRequest, SimulatedNode } from './chain/simulated-node.js';
import { jsonHandler, serve } from './loopback.js';
import type { DemoSetup } from './setup.js';

export interface DemoSource extends DemoSetup {
  close(): void;
}

const BLOCK_MS = 1000;

export async function startEmbeddedChain(): Promise<DemoSource> {
  const key = balanceKey(new Uint8Array(20).fill(1), 'utender');
  const chain = new SimulatedChain({
    height: 1000,
    genesis: AppState.empty().with([['bank', key, utf8('1250000')]]),
    membersAt: (height) => equalMembers(12, Math.floor(height / 40)),
  });
  const node = new SimulatedNode(chain);
  const server = await serve(jsonHandler((body: RpcRequest) => node.respond(body)));
  const producer = setInterval(() => chain.produce(), BLOCK_MS);
  return {
    chain: {
      chainId: chain.chainId,
      endpoints: [server.url],
      trust: chain.trustRoot(100),
      trustingPeriodSeconds: 14 * 86_400,
    },
    store: 'bank',
    key: toBase64(key),
    close() {
      clearInterval(producer);
      server.close();
    },
  };
}
