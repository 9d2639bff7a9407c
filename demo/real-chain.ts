/** `npm start -- --rpc URL --trust HEIGHT:HASH [--address ADDRESS]`. */
import { fromBase64, fromUtf8, toBase64 } from '../src/base/bytes.js';
import { bytesField } from '../src/base/protobuf.js';
import { chainIdServedBy } from '../src/client/chain-id.js';
import { DELEGATIONS } from '../src/cosmos/keys.js';
import { createProvider, type SuggestedChain } from '../src/index.js';
import { readEndpoint } from '../src/provider/pasted.js';
import { readCompound } from '../src/provider/pasted-root.js';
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
  const { height, hash } = readCompound(trust) ?? {};
  if (!height || !hash) throw new Error('--trust must be HEIGHT:HASH.');
  const chainId = await chainIdServedBy([url]);
  const chain = {
    chainId,
    endpoints: [url],
    trust: { height, hash },
    trustingPeriodSeconds: 7 * 86_400,
  };
  return { chain, address: address ?? (await firstDelegator(chain)), close() {} };
}
