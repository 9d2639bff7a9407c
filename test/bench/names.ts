/** The names of what the simulated chains hold, for the server that writes them and the parts that read them. */
import { addressNamed } from '../../demo/chain/cosmos-state.js';

export const [KEYS, LISTED, COUNTED] = [30_000, 200, 100_000];

/** So many accounts hold 20 coins each. */
export const SMALL_HOLDERS = 10;

/** Holds `count` coins: 1 of `coin0`, 2 of `coin1`, and so on. */
export const holderOf = (count, index = 0) => addressNamed(`holder ${index} of ${count}`);

export const operatorAt = (index) => addressNamed(`operator ${index}`, 'tendervaloper');

let taken = 0;

/** Keys that were not read before, so that no cache holds them. The value of `key-7` is 7. */
export const freshKeys = (count = 1) => Array.from({ length: count }, () => `key-${(++taken * 7919) % KEYS}`);
