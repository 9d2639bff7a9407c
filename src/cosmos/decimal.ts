/** The SDK's Dec: an integer scaled by 10^18. */

const SCALE = 10n ** 18n;

export const formatDec = (scaled: bigint): string => `${scaled / SCALE}.${String(scaled % SCALE).padStart(18, '0')}`;

function roundHalfEven(doublyScaled: bigint): bigint {
  const [quotient, remainder] = [doublyScaled / SCALE, doublyScaled % SCALE];
  const roundsUp = 2n * remainder > SCALE || (2n * remainder === SCALE && quotient % 2n === 1n);
  return roundsUp ? quotient + 1n : quotient;
}

/** shares × tokens ÷ validator's shares, rounded half-even to 18 decimals and then truncated, as the SDK does it. */
export function tokensForShares(shares: bigint, validatorTokens: bigint, validatorShares: bigint): bigint {
  return roundHalfEven((shares * validatorTokens * SCALE * SCALE) / validatorShares) / SCALE;
}
