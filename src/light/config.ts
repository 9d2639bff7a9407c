import type { Hex } from '../block/header.js';
import type { TrustOptions } from '../verifier/predicates.js';
import type { ScheduleName } from './schedule.js';

export interface TrustRoot {
  height: number;
  hash: Hex;
}

/** A chain's settings, checked and with the defaults filled in. */
export interface ChainConfig {
  chainId: string;
  endpoints: string[];
  root: TrustRoot;
  trust: TrustOptions;
  maxAgeSeconds: number;
  schedule: ScheduleName;
  /** From the chain's profile alone, so that no endpoint can choose what is passed on unproven. */
  hasDataSquare: boolean;
  hasUncheckedResults: boolean;
}
