/** Every query that is compared with a real node, on the busy chain. `rows.ts` says what a row is. */
import { AUTH_ROWS } from './auth.js';
import { BANK_ROWS } from './bank.js';
import { DISTRIBUTION_ROWS } from './distribution.js';
import { GOV_ROWS } from './gov.js';
import { IBC_ROWS } from './ibc.js';
import { SMALL_MODULE_ROWS } from './small-modules.js';
import { STAKING_ROWS } from './staking.js';
import { WASM_ROWS } from './wasm.js';

export const ROWS = [
  AUTH_ROWS,
  BANK_ROWS,
  STAKING_ROWS,
  DISTRIBUTION_ROWS,
  GOV_ROWS,
  SMALL_MODULE_ROWS,
  IBC_ROWS,
  WASM_ROWS,
].flat();
