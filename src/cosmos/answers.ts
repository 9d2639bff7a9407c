/** What the typed queries answer. Apart from the readers, so that a dApp's types pull in no protobuf package. */

export interface Amount {
  denom: string;
  amount: string;
}

/** Times are seconds since 1970, and lengths are seconds, as decimal strings: the SDK allows any 64-bit value. */
export interface Vesting {
  originalVesting: Amount[];
  delegatedFree: Amount[];
  delegatedVesting: Amount[];
  startTime?: string;
  endTime: string;
  periods?: { length: string; amount: Amount[] }[];
}

export interface Account {
  /** The protobuf type URL. */
  type: string;
  address: string;
  /** Decimal strings. Null for a type that Tenderlight does not know: decode `bytes` instead. */
  accountNumber: string | null;
  sequence: string | null;
  pubKey: { type: string; bytes: string } | null;
  /** The proven message of that type. */
  bytes: string;
  name?: string;
  permissions?: string[];
  vesting?: Vesting;
}

export interface Delegation {
  validator: string;
  /** With 18 decimals. */
  shares: string;
  /** What the shares are worth, in the chain's bond denomination. */
  amount: string;
}

export interface StakingParams {
  bondDenom: string;
  unbondingSeconds: number;
}
