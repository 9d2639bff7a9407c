/** What the clock says of a verified block. A wrong clock looks like each of these faults, so each message mentions it. */
import { TenderlightError } from '../base/errors.js';
import { formatDuration, formatTime, nanosToSeconds } from '../base/time.js';
import type { HashedHeader } from '../block/header.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import { headerIsFromPast, trustedIsWithinPeriod } from '../verifier/predicates.js';
import type { ChainConfig } from './config.js';

export const CHECK_THE_CLOCK = "check this device's clock";

export function expiryOf(
  block: HashedHeader,
  { chainId, trust }: ChainConfig,
  now: bigint,
): TenderlightError | undefined {
  const expired = trustedIsWithinPeriod({ trusted: block, ...trust, now });
  const remedy = `Renew it with a recent trust root. If that date seems wrong, ${CHECK_THE_CLOCK}.`;
  return expired && new TenderlightError('TRUST_EXPIRED', `On ${chainId}, ${expired.message}. ${remedy}`);
}

export function skewOf(block: HashedHeader, { trust }: ChainConfig, now: bigint): TenderlightError | undefined {
  const early = headerIsFromPast({ untrusted: block, ...trust, now });
  return (
    early &&
    new TenderlightError(
      'CLOCK_SKEW',
      `Block ${block.header.height} is from the future: ${early.message}. Please ${CHECK_THE_CLOCK}.`,
    )
  );
}

export function stalenessOf(
  { header }: HashedHeader,
  { maxAgeSeconds }: ChainConfig,
  now: bigint,
): EndpointError | undefined {
  const age = nanosToSeconds(now - header.time);
  if (age <= maxAgeSeconds) return undefined;
  const message =
    `the latest block, ${header.height} of ${formatTime(header.time)}, is ${formatDuration(age)} old, and the limit is ` +
    `${maxAgeSeconds} s; the chain has halted or the node lags, or else ${CHECK_THE_CLOCK}`;
  return new EndpointError('STALE', 'lacks', message);
}
