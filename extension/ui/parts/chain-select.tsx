import type { JSX } from 'preact';
import { nameOf } from '../../shared/settings.js';

export interface NamedChain {
  chainId: string;
  name?: string;
}

export function ChainSelect({
  label,
  chains,
  chosen,
  onChoose,
}: {
  label: string;
  chains: NamedChain[];
  chosen: string;
  onChoose(chainId: string): void;
}): JSX.Element {
  return (
    <select
      name="chain"
      aria-label={label}
      value={chosen}
      onInput={({ currentTarget }) => onChoose(currentTarget.value)}
    >
      {!chosen && <option value="">Choose a chain…</option>}
      {chains.map((chain) => (
        <option key={chain.chainId} value={chain.chainId}>
          {chain.name ? `${nameOf(chain)} (${chain.chainId})` : chain.chainId}
        </option>
      ))}
    </select>
  );
}
