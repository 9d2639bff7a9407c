/** Arithmetic on the SDK's Coins and DecCoins. */
import type { Amount } from './answers.js';
import { readInteger } from './decoding.js';

/** By denomination. One that is absent is zero. */
export type Coins = ReadonlyMap<string, bigint>;

export const NO_COINS: Coins = new Map();

export const readCoins = (amounts: readonly Amount[]): Coins =>
  new Map(amounts.map(({ denom, amount }) => [denom, readInteger(amount)]));

export const mapCoins = (coins: Coins, change: (amount: bigint, denom: string) => bigint): Coins =>
  new Map([...coins].map(([denom, amount]) => [denom, change(amount, denom)]));

export function sumCoins(...terms: Coins[]): Coins {
  const sum = new Map<string, bigint>();
  for (const [denom, amount] of terms.flatMap((coins) => [...coins])) sum.set(denom, (sum.get(denom) ?? 0n) + amount);
  return sum;
}

export const subtractCoins = (from: Coins, taken: Coins): Coins =>
  sumCoins(
    from,
    mapCoins(taken, (amount) => -amount),
  );

/** As the SDK lists them: by denomination, and without zeros. */
export const listCoins = (coins: Coins): Amount[] =>
  [...coins]
    .filter(([, amount]) => amount !== 0n)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([denom, amount]) => ({ denom, amount: String(amount) }));
