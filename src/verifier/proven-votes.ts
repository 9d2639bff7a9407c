import { ABSENT_VOTE, signBytesFor, VoteFlag } from '../block/commit.js';
import type { SignedBlock } from '../block/light-block.js';
import { findBadSignature } from '../crypto/signatures.js';

/**
 * The block with every vote made absent that is not a true signature for it. Verification stops at the threshold, so
 * a commit must pass through here before it is shown to anyone else.
 */
export async function withProvenVotesOnly(block: SignedBlock): Promise<SignedBlock> {
  const { header, hash, commit, validators } = block;
  const isForBlock = commit.height === header.height && commit.blockId.hash === hash;
  const signBytes = signBytesFor(header.chainId, commit);
  const votes = validators.validators.map(async (validator, index) => {
    const vote = commit.votes[index];
    if (!isForBlock || vote?.flag !== VoteFlag.commit || vote.address !== validator.address) return ABSENT_VOTE;
    const message = signBytes(vote.timestamp);
    return (await findBadSignature([{ ...validator, message, signature: vote.signature }])) < 0 ? vote : ABSENT_VOTE;
  });
  return { ...block, commit: { ...commit, votes: await Promise.all(votes) } };
}
