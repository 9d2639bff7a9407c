/** The SDK's Dec: an integer scaled by 10^18. Stores and gRPC spell it as that integer, with no point. */

export const ONE = 10n ** 18n;

export function formatDec(scaled: bigint): string {
  if (scaled < 0n) return `-${formatDec(-scaled)}`;
  return `${scaled / ONE}.${String(scaled % ONE).padStart(18, '0')}`;
}

/** Reads the form with a point, which gov v1 and Amino JSON use. Throws on any other text. */
export function parseDec(text: string): bigint {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d{1,18}))?$/.exec(text) ?? [];
  if (whole === undefined) throw new Error('not a decimal');
  return BigInt(whole + fraction.padEnd(18, '0'));
}

/** To the nearest integer, and halves to the even one. */
export function round(scaled: bigint): bigint {
  if (scaled < 0n) return -round(-scaled);
  const [quotient, remainder] = [scaled / ONE, scaled % ONE];
  const roundsUp = 2n * remainder > ONE || (2n * remainder === ONE && quotient % 2n === 1n);
  return roundsUp ? quotient + 1n : quotient;
}

export const mul = (a: bigint, b: bigint): bigint => round(a * b);
export const mulTruncate = (a: bigint, b: bigint): bigint => (a * b) / ONE;
/** The SDK cuts at 36 decimals, and only then rounds to 18. */
export const quo = (a: bigint, b: bigint): bigint => round((a * ONE * ONE) / b);

/** A validator's tokens, and the shares that it has issued for them. */
export interface Stake {
  tokens: bigint;
  shares: bigint;
}

/** What shares are worth, as a Dec. */
export const worthOf = (shares: bigint, validator: Stake): bigint => quo(shares * validator.tokens, validator.shares);

export const tokensForShares = (shares: bigint, validatorTokens: bigint, validatorShares: bigint): bigint =>
  worthOf(shares, { tokens: validatorTokens, shares: validatorShares }) / ONE;
