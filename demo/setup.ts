/** What the launcher tells the example dApp. */
import type { SuggestedChain } from '../src/dapp/index.js';

export interface DemoSetup {
  chain: SuggestedChain;
  store: string;
  key: string;
}
