import * as v from 'valibot';
import { converted, parseWith } from '../base/schema.js';
import { millisToNanos, secondsToNanos } from '../base/time.js';
import type { LightBlock } from '../block/light-block.js';
import type { TrustOptions } from './predicates.js';
import { parseTrustLevel } from './tally.js';
import { validAndVerified } from './valid-and-verified.js';
import type { Verdict } from './verdict.js';

export interface TrustSettings {
  /** How long a verified block is trusted. Keep it well below the chain's unbonding time. */
  trustingPeriodSeconds: number;
  /** How far ahead of the clock a block may be dated. Default 10. */
  maxClockDriftSeconds?: number;
  /** The share of trusted stake that a skip needs, from `'1/3'` (the default) to `'1/1'`. */
  trustLevel?: string;
}

export interface VerifyLightBlockParams extends TrustSettings {
  trusted: LightBlock;
  untrusted: LightBlock;
  /** Milliseconds since 1970. */
  now: number;
}

const MAX_SECONDS = 1e11;

export const secondsSchema = v.pipe(
  v.number(),
  v.check((seconds) => seconds >= 0 && seconds <= MAX_SECONDS, `must be a number of seconds from 0 to ${MAX_SECONDS}`),
);

export const trustSettingsEntries = {
  trustingPeriodSeconds: v.pipe(secondsSchema, v.gtValue(0, 'must be above 0')),
  maxClockDriftSeconds: v.optional(secondsSchema, 10),
  trustLevel: v.optional(v.pipe(v.string(), converted(parseTrustLevel)), '1/3'),
};

const settingsSchema = v.object(trustSettingsEntries);

export function toTrustOptions(settings: v.InferOutput<typeof settingsSchema>): TrustOptions {
  return {
    trustingPeriod: secondsToNanos(settings.trustingPeriodSeconds),
    maxClockDrift: secondsToNanos(settings.maxClockDriftSeconds),
    trustLevel: settings.trustLevel,
  };
}

const lightBlock = v.custom<LightBlock>(
  (block) => v.is(v.object({ header: v.object({ time: v.bigint() }), hash: v.string() }), block),
  'must be a block from parseLightBlock',
);

const paramsSchema = v.object({
  ...trustSettingsEntries,
  trusted: lightBlock,
  untrusted: lightBlock,
  now: v.pipe(
    v.number(),
    v.check((ms) => Math.abs(ms) <= 8.64e15, 'must be a time in milliseconds'),
  ),
});

/**
 * Judges one light block on the strength of another, with no I/O.
 *
 * @example
 * const result = await verifyLightBlock({ trusted, untrusted, trustingPeriodSeconds: 1_209_600, now: Date.now() });
 * if (result.verdict !== 'ok') console.log(result.reason, result.details);
 */
export async function verifyLightBlock(params: VerifyLightBlockParams): Promise<Verdict> {
  const { trusted, untrusted, now, ...settings } = parseWith(
    paramsSchema,
    params,
    'INVALID_REQUEST',
    'verifyLightBlock',
  );
  const { commit, validators } = untrusted;
  if (!commit || !validators) {
    return {
      verdict: 'invalid',
      reason: 'malformed-block',
      message: 'it lacks its commit or its validators',
      details: {},
    };
  }
  const setIsUnchanged = trusted.validators?.hash === trusted.header.nextValidatorsHash;
  return validAndVerified({
    ...toTrustOptions(settings),
    trusted: {
      ...trusted,
      nextValidators: trusted.nextValidators ?? (setIsUnchanged ? trusted.validators : undefined),
    },
    untrusted: { ...untrusted, commit, validators },
    now: millisToNanos(now),
  });
}
