/** The flags of `npm start`. */
import { parseArgs } from 'node:util';
import { named, readArguments } from '../scripts/arguments.js';
import { readAddress } from '../src/cosmos/address.js';
import { readEndpoint, readHash } from '../src/setup/pasted.js';
import { readCompound, readHeight } from '../src/setup/pasted-root.js';
import type { RealChain } from './real-chain.js';

const USAGE = `Usage: npm start -- [--rpc URL --trust HEIGHT:HASH [--address ADDRESS]] [--headless]

Opens a browser with the extension on an ordinary site whose server lies, for you to protect.
The site links to an example wallet that uses the provider. Both read a demo chain, or a real one.

  --rpc URL            a real chain's CometBFT RPC endpoint
  --trust HEIGHT:HASH  a block of that chain, less than 7 days old, from a source that you trust
  --address ADDRESS    the account to show on that chain; the default is its first delegator
  --headless           print the false balance and the true one, and open no window
  -h, --help           print this`;

function readTrust(text: string): RealChain['trust'] {
  const [, left, right] = /^([#\d][^:]*):(.*)$/s.exec(text) ?? [];
  if (left && right !== undefined) {
    return {
      height: named('The height in --trust', () => readHeight(left)),
      hash: named('The hash in --trust', () => readHash(right)),
    };
  }
  const { height, hash } = named('--trust', () => readCompound(text)) ?? {};
  if (!height || !hash) throw new Error('--trust must be HEIGHT:HASH.');
  return { height, hash };
}

export function readFlags(): { real?: RealChain; headless: boolean } {
  return readArguments(USAGE, (args) => {
    const text = { type: 'string' } as const;
    const { rpc, trust, address, headless } = parseArgs({
      args,
      options: { rpc: text, trust: text, address: text, headless: { type: 'boolean', default: false } },
    }).values;
    const url = rpc === undefined ? undefined : named('--rpc', () => readEndpoint(rpc));
    const root = trust === undefined ? undefined : readTrust(trust);
    const account = address === undefined ? undefined : named('--address', () => readAddress(address).text);
    if (url && root) return { real: { url, trust: root, address: account }, headless };
    if (url || root) throw new Error('A real chain needs both --rpc URL and --trust HEIGHT:HASH.');
    if (account) console.error('--address is ignored: the demo chain has an account of its own.');
    return { headless };
  });
}
