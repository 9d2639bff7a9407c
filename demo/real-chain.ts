/** `npm start -- --rpc URL --trust HEIGHT:HASH`. */
import { toBase64 } from '../src/base/bytes.js';
import { parseWith } from '../src/base/schema.js';
import { moduleVersionKey } from '../src/cosmos/keys.js';
import { readEndpoint, readHash } from '../src/provider/pasted.js';
import { statusReply } from '../src/rpc/replies.js';
import type { DemoSource } from './embedded-chain.js';

export async function useRealChain(rpc: string, trust: string): Promise<DemoSource> {
  const url = readEndpoint(rpc);
  const [height, hash = ''] = trust.split(':');
  const reply = await (await fetch(url, { method: 'POST', body: '{"jsonrpc":"2.0","id":1,"method":"status"}' })).json();
  const chainId = parseWith(statusReply, reply.result, 'UNAVAILABLE', 'status').node_info.network;
  return {
    chain: {
      chainId,
      endpoints: [url],
      trust: { height: Number(height), hash: readHash(hash) },
      trustingPeriodSeconds: 7 * 86_400,
    },
    store: 'upgrade',
    key: toBase64(moduleVersionKey('bank')),
    close() {},
  };
}
