import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { KEPT_ENDPOINTS, type Operator, type Preset } from '../../../src/host.js';
import { ByHand, type Known } from './by-hand.js';
import { ByOperators } from './by-operators.js';
import type { AddProps } from './root-facts.js';

/** The steps to a trust root, the same for a first run, a renewal and an approval: by operators if there are any, or by hand. */
export function AddSteps({ preset, known, ...props }: AddProps & { preset?: Preset; known?: Known }): JSX.Element {
  const [byHand, setByHand] = useState<{ outvoted: Operator[] }>();
  if (preset && !byHand)
    return <ByOperators {...props} preset={preset} onByHand={(outvoted) => setByHand({ outvoted })} />;
  const fromPreset = preset && {
    chainId: preset.chainId,
    name: preset.name,
    endpoints: preset.operators
      .map(({ url }) => url)
      .filter((url) => !byHand?.outvoted.some((dissenter) => dissenter.url === url))
      .slice(0, KEPT_ENDPOINTS),
  };
  return <ByHand {...props} known={fromPreset ? { ...fromPreset, ...known } : known} />;
}
