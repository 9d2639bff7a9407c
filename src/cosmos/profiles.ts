/** How known chains depart from the stock SDK. A row is trusted as the code is, so each cites the source it was read from. */

export interface Profile {
  /** How long stake can really be slashed, where x/staking's parameter overstates it. */
  unbondingSeconds?: number;
  /** SupplyOf adds the signed amount that the bank keeps under this prefix, and stops at zero. */
  supplyOffsetPrefix?: number;
  /** `data_hash` is the root of a data square, and a transaction with blobs goes by the hash of the one inside it. */
  hasDataSquare?: true;
}

const HOUR = 3600;

const PROFILES: [chainIds: string[], profile: Profile][] = [
  // osmosis-labs/cosmos-sdk: x/bank/keeper/supply_offset.go and grpc_query.go, x/bank/types/keys.go
  [['osmosis-1', 'osmo-test-5'], { supplyOffsetPrefix: 0x58 }],
  // babylonlabs-io/babylon: docs/ibc-relayer.md
  [['bbn-1'], { unbondingSeconds: 50 * HOUR }],
  // celestiaorg/celestia-core: types/tx.go and types/block.go
  [['celestia', 'mocha-4', 'arabica-11'], { hasDataSquare: true }],
];

export const profileOf = (chainId: string): Profile => PROFILES.find(([ids]) => ids.includes(chainId))?.[1] ?? {};

/** The bound on a trusting period, whatever the settings say, for a chain whose own parameter misleads. */
export function longestTrustSeconds(chainId: string): number | undefined {
  const { unbondingSeconds } = profileOf(chainId);
  return unbondingSeconds && Math.floor((unbondingSeconds * 2) / 3);
}
