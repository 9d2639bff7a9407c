/** `npm start -- --rpc URL --trust HEIGHT:HASH [--address ADDRESS]`. */
import { fromBase64, fromUtf8, toBase64 } from '../src/base/bytes.js';
import { bytesField } from '../src/base/protobuf.js';
import { parseWith } from '../src/base/schema.js';
import { DELEGATIONS } from '../src/cosmos/keys.js';
import { createProvider, type SuggestedChain } from '../src/index.js';
import { readEndpoint, readHash } from '../src/provider/pasted.js';
import { statusReply } from '../src/rpc/replies.js';
import type { DemoSource } from './embedded-chain.js';

async function firstDelegator(chain: SuggestedChain): Promise<string> {
  const provider = createProvider({ chains: [chain] });
  const params = { chainId: chain.chainId, store: 'staking', prefix: toBase64(DELEGATIONS), limit: 1 };
  const [entry] = (await provider.request({ method: 'getRange', params }).finally(() => provider.close())).value
    .entries;
  if (!entry) throw new Error('The chain has no delegator to show. Name an account with --address.');
  return fromUtf8(bytesField(fromBase64(entry.value), 1));
}

export async function useRealChain(rpc: string, trust: string, address?: string): Promise<DemoSource> {
  const url = readEndpoint(rpc);
  const [height, hash = ''] = trust.split(':');
  const reply = await (await fetch(url, { method: 'POST', body: '{"jsonrpc":"2.0","id":1,"method":"status"}' })).json();
  const chainId = parseWith(statusReply, reply.result, 'UNAVAILABLE', 'status').node_info.network;
  const chain = {
    chainId,
    endpoints: [url],
    trust: { height: Number(height), hash: readHash(hash) },
    trustingPeriodSeconds: 7 * 86_400,
  };
  return { chain, address: address ?? (await firstDelegator(chain)), close() {} };
}
