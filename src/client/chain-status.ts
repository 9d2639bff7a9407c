import { type ErrorJson, toErrorJson } from '../base/errors.js';
import { formatTime } from '../base/time.js';
import type { ChainClient } from './chain-client.js';
import type { TrustRoot } from './chain-config.js';
import { stalenessOf } from './clock-checks.js';
import type { EndpointStatus } from './endpoint.js';
import { extendTrail, type Progress, type Segment } from './trail.js';

export type ChainHealth = 'verified' | 'catching-up' | 'stale' | 'expired' | 'attack' | 'offline';

export interface ChainStatus {
  chainId: string;
  state: ChainHealth;
  /** Of the latest verified block; null until there is one. */
  latestHeight: number | null;
  latestTime: string | null;
  trustExpiresAt: string | null;
  /** How many witnesses confirmed the latest block. */
  witnesses: number;
  endpoints: (EndpointStatus & { role: 'primary' | 'witness' })[];
  /** What keeps the chain from being `verified`. */
  error: ErrorJson | null;
}

/** What only a provider's owner sees. */
export interface ChainDetails extends ChainStatus {
  rootHeight: number;
  /** The latest block, as a root for another client; null if the chain is halted or in dispute. */
  checkpoint: TrustRoot | null;
  /** From the root to the latest block. */
  trail: Segment[];
  /** A run of more than one block that is under way. */
  progress: Progress | null;
}

const STATE_OF_ERROR: Partial<Record<ErrorJson['code'], ChainHealth>> = {
  ATTACK_DETECTED: 'attack',
  TRUST_EXPIRED: 'expired',
  STALE: 'stale',
};

function currentError(client: ChainClient): ErrorJson | null {
  try {
    client.state.assertTrusted();
    client.state.disputes.assertNoneAgainst();
    return client.tipFailure ?? null;
  } catch (error) {
    return toErrorJson(error);
  }
}

/** What is known now. Makes no request. */
export function statusOf(client: ChainClient): ChainStatus {
  const { config, blocks, pool, now } = client.state;
  const { latest } = blocks;
  const error = currentError(client);
  const isCurrent = latest && !stalenessOf(latest, config, now());
  return {
    chainId: config.chainId,
    state: error ? (STATE_OF_ERROR[error.code] ?? 'offline') : isCurrent ? 'verified' : 'catching-up',
    latestHeight: latest?.header.height ?? null,
    latestTime: latest ? formatTime(latest.header.time) : null,
    trustExpiresAt: latest ? formatTime(latest.header.time + config.trust.trustingPeriod) : null,
    witnesses: latest?.witnesses ?? 0,
    endpoints: pool.endpoints.map((endpoint) => ({
      ...endpoint.status,
      role: endpoint === pool.primary ? 'primary' : 'witness',
    })),
    error,
  };
}

export function detailsOf(client: ChainClient): ChainDetails {
  const { config, blocks, notes, disputes, progress } = client.state;
  const { latest } = blocks;
  const rootHeight = config.root.height;
  const height = latest?.header.height ?? rootHeight;
  const recorded = notes?.trail.filter(({ to }) => to <= height) ?? [];
  const from = recorded.at(-1)?.to ?? rootHeight;
  return {
    ...statusOf(client),
    rootHeight,
    checkpoint: latest && !notes?.halt && disputes.open.size === 0 ? { height, hash: latest.hash } : null,
    trail: from < height ? extendTrail(recorded, { from, to: height, steps: 0, share: 0 }, rootHeight) : recorded,
    progress: progress && progress.target > height + 1 ? { ...progress } : null,
  };
}
