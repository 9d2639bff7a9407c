/** How much of an account's balance it may not spend. */
import type { Vesting } from '../answers.js';
import { type Coins, mapCoins, NO_COINS, readCoins, subtractCoins, sumCoins } from '../coins.js';
import { mul, ONE, quo, round } from '../decimal.js';

function vestedCoins(vesting: Vesting, now: bigint): Coins {
  const original = readCoins(vesting.originalVesting);
  const end = BigInt(vesting.endTime);
  if (vesting.startTime === undefined) return now >= end ? original : NO_COINS;
  const start = BigInt(vesting.startTime);
  if (now <= start) return NO_COINS;
  if (now >= end) return original;
  if (!vesting.periods) {
    const share = quo(now - start, end - start);
    return mapCoins(original, (amount) => round(mul(amount * ONE, share)));
  }
  let [vested, periodEnd] = [NO_COINS, start];
  for (const { length, amount } of vesting.periods) {
    periodEnd += BigInt(length);
    if (periodEnd > now) break;
    vested = sumCoins(vested, readCoins(amount));
  }
  return vested;
}

/** `now` is the block's time in whole seconds. What is delegated has left the balance already. */
export function lockedCoins(type: string, vesting: Vesting, now: bigint): Coins {
  const vested = type === '/cosmos.vesting.v1beta1.PermanentLockedAccount' ? NO_COINS : vestedCoins(vesting, now);
  const unvested = subtractCoins(readCoins(vesting.originalVesting), vested);
  const locked = subtractCoins(unvested, readCoins(vesting.delegatedVesting));
  return new Map([...locked].filter(([, amount]) => amount > 0n));
}
