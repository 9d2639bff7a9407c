import type { JSX } from 'preact';
import { formatDuration } from '../../../src/base/time.js';
import { isPeriodTooLong, safePeriod } from '../../shared/periods.js';
import type { ChainSettings } from '../../shared/settings.js';
import { ago, number } from '../format.js';
import { Facts } from '../parts/frame.js';

/** What both ways of adding a chain take. */
export interface AddProps {
  /** The words on the button that trusts it. */
  action: string;
  onTrust(chain: ChainSettings): Promise<void>;
  onBack(): void;
}

export function describePeriod(chain: ChainSettings): string {
  const period = formatDuration(chain.trustingPeriodSeconds);
  if (chain.unbondingSeconds === undefined)
    return `${period}${chain.source.kind === 'operators' ? ', a short default' : ''}. The chain's unbonding time is not proven.`;
  const unbonding = `chain's proven unbonding time of ${formatDuration(chain.unbondingSeconds)}`;
  if (chain.trustingPeriodSeconds === safePeriod(chain.unbondingSeconds))
    return `${period}, two thirds of the ${unbonding}`;
  return `${period}, ${isPeriodTooLong(chain) ? 'too long for' : 'well within'} the ${unbonding}`;
}

export function RootFacts({
  chain,
  time,
  explorer,
}: {
  chain: ChainSettings;
  time: string;
  explorer?: string;
}): JSX.Element {
  const { height, hash } = chain.trust;
  const link = explorer && (
    <>
      {' '}
      ·{' '}
      <a href={explorer.replace('{height}', String(height))} target="_blank" rel="noreferrer">
        Compare in an explorer
      </a>
    </>
  );
  return (
    <Facts
      rows={{
        Block: (
          <>
            {number(height)}, made {ago(time)}
            {link}
          </>
        ),
        Hash: <code>{hash}</code>,
        'Trusting period': describePeriod(chain),
      }}
    />
  );
}
