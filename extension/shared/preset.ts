import type { Operator } from '../../src/host.js';

export interface Preset {
  chainId: string;
  name: string;
  isTestnet?: true;
  /** A block's page, with `{height}` to fill in, or else an explorer's front page. */
  explorer?: string;
  operators: Operator[];
}
