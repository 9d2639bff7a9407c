import type { Commit } from './commit.js';
import type { HashedHeader } from './header.js';
import type { ValidatorSet } from './validators.js';

/**
 * The paper's LightBlock. Its parts are needed at different times: the commit and validators to verify the block, the
 * next validators only to skip from it, and the header alone to answer a query.
 */
export interface LightBlock extends HashedHeader {
  commit?: Commit;
  validators?: ValidatorSet;
  nextValidators?: ValidatorSet;
}

export interface SignedHeader extends HashedHeader {
  commit: Commit;
}

/** A light block with all that it takes to verify it. */
export interface SignedBlock extends LightBlock {
  commit: Commit;
  validators: ValidatorSet;
}
