/** How a genesis file writes coins, times and packed messages. */

/** Sorted by denomination, as the SDK demands. */
export const coins = (amounts) =>
  Object.keys(amounts)
    .sort()
    .map((denom) => ({ denom, amount: String(amounts[denom]) }));

export const DAY = 86_400;
export const secondsFromNow = (seconds) => Math.floor(Date.now() / 1000) + seconds;
export const daysFromNow = (days) => new Date(Date.now() + days * DAY * 1000).toISOString();
export const packed = (type, fields) => ({ '@type': `/${type}`, ...fields });

export function fund({ bank }, address, amounts) {
  bank.balances.push({ address, coins: coins(amounts) });
  // The node adds up an empty supply by itself.
  bank.supply = [];
}
