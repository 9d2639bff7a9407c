/** A block's last commit, from an untrusted reply. Explorers draw validators' uptime from its votes, so those must hash to the proven header. */
import * as v from 'valibot';
import { toHex } from '../base/bytes.js';
import { type Json, listIn, objectIn } from '../base/json.js';
import { base64Bytes } from '../base/schema.js';
import { hashVotes, VoteFlag } from '../block/commit.js';
import { votesSchema } from '../block/from-json.js';
import { copy } from './unhashed.js';

const REST_FLAGS = new Map<unknown, number>([
  ['BLOCK_ID_FLAG_ABSENT', VoteFlag.absent],
  ['BLOCK_ID_FLAG_COMMIT', VoteFlag.commit],
  ['BLOCK_ID_FLAG_NIL', VoteFlag.nil],
]);

const hexOf = (base64: unknown): string => toHex(v.parse(base64Bytes, base64 ?? ''));

const fromRest = (vote: Json): Json => ({
  ...vote,
  block_id_flag: REST_FLAGS.get(vote.block_id_flag),
  validator_address: hexOf(vote.validator_address),
});

/** Undefined unless they are the votes that the header names. */
function provenVotes(header: Json, said: unknown, isRest: boolean): Json[] | undefined {
  const votes = listIn(said)
    .map(objectIn)
    .map(({ block_id_flag, validator_address, timestamp, signature }) => ({
      block_id_flag,
      validator_address,
      timestamp,
      signature,
    }));
  try {
    const hash = hashVotes(v.parse(votesSchema, isRest ? votes.map(fromRest) : votes));
    return hash === (isRest ? hexOf(header.last_commit_hash) : header.last_commit_hash) ? votes : undefined;
  } catch {
    return undefined;
  }
}

/** `ours` and `theirs` hold a block beside its id. Theirs counts only if it claims the same hash. */
export function takeLastCommit(ours: Json, theirs: Json): boolean {
  const [ourId, theirId] = [objectIn(ours.block_id), objectIn(theirs.block_id)];
  if (ourId.hash !== theirId.hash) return false;
  copy(ourId, theirId, ['parts', 'part_set_header']);

  const header = objectIn(objectIn(ours.block).header);
  const said = objectIn(objectIn(theirs.block).last_commit);
  const signatures = provenVotes(header, said.signatures, 'part_set_header' in ourId);
  for (const name of ['block', 'sdk_block']) {
    const block = objectIn(ours[name]);
    copy(block, objectIn(theirs[name] ?? theirs.block), ['evidence']);
    // A chain's first block has no votes, and its commit stays empty.
    if (!signatures?.length) continue;
    const height = String(Number(header.height) - 1);
    block.last_commit = { height, round: said.round ?? 0, block_id: header.last_block_id, signatures };
  }
  return true;
}
