/** The parsing, counting and hashing of a read in a new block, on made-up data. It touches no chain or store, and judges nothing. */
import * as v from 'valibot';
import { concatBytes, toBase64, toHex, utf8 } from '../base/bytes.js';
import { objectIn } from '../base/json.js';
import { encodeMessage } from '../base/protobuf.js';
import { signBytesFor } from '../block/commit.js';
import { parseLightBlock } from '../block/from-json.js';
import type { SignedBlock } from '../block/light-block.js';
import { KEY_TYPES } from '../block/validators.js';
import { addNodes } from '../proofs/iavl-nodes.js';
import { evaluateProof } from '../proofs/ics23.js';
import { IAVL_SPEC } from '../proofs/ics23-spec.js';
import type { NodeId, TreeNode } from '../proofs/partial-tree.js';
import { parseJson } from '../rpc/http.js';
import { headerReply, validatorsReply } from '../rpc/replies.js';
import { signedPower } from '../verifier/tally.js';

/** With these sizes, each function runs often enough for a browser to compile it. */
const SEATS = 128;
const TREE_DEPTH = 20;
const ROUNDS = 3;

const filler = (length: number): Uint8Array => new Uint8Array(length).fill(0xa7);

function madeUpBlock(): Uint8Array {
  const [hash, time] = [toHex(filler(32)), '2000-01-01T00:00:00.123456789Z'];
  const block_id = { hash, parts: { total: 1, hash } };
  const header = { version: { block: '11' }, chain_id: 'none', height: '1', time, last_block_id: block_id };
  const vote = {
    block_id_flag: 2,
    validator_address: toHex(filler(20)),
    timestamp: time,
    signature: toBase64(filler(64)),
  };
  const validator = { pub_key: { type: KEY_TYPES.ed25519.aminoName, value: toBase64(filler(32)) }, voting_power: '1' };
  const commit = { height: '1', round: 0, block_id, signatures: Array(SEATS).fill(vote) };
  const validator_set = { validators: Array(SEATS).fill(validator), total: SEATS };
  return utf8(JSON.stringify({ signed_header: { header, commit }, validator_set }));
}

/** An ICS-23 proof of the first leaf of an IAVL tree. A node's prefix is its height, size and version, each doubled. */
function madeUpProof(key: Uint8Array): Uint8Array {
  const leaf = encodeMessage({ 1: 1, 3: 1, 4: 1, 5: Uint8Array.of(0, 2, 2) });
  const suffix = concatBytes(Uint8Array.of(32), filler(32));
  const path = Array.from({ length: TREE_DEPTH }, (_, below) =>
    encodeMessage({ 1: 1, 2: Uint8Array.of(2 * (below + 1), 2 * (below + 2), 2, 32), 3: suffix }),
  );
  return encodeMessage({ 1: encodeMessage({ 1: key, 2: filler(8), 3: leaf, 4: path }) });
}

export function readMadeUpData(): { block: SignedBlock; messages: Uint8Array[]; nodes: Map<NodeId, TreeNode> } {
  const json = objectIn(parseJson(madeUpBlock()));
  const block = parseLightBlock(json) as SignedBlock;
  const signBytes = signBytesFor(block.header.chainId, block.commit);
  const messages = block.commit.votes.map(({ timestamp }) => signBytes(timestamp));
  const [key, nodes] = [filler(20), new Map<NodeId, TreeNode>()];
  const proof = madeUpProof(key);
  for (let round = 0; round < ROUNDS; round++) {
    v.parse(headerReply, json.signed_header);
    v.parse(validatorsReply, json.validator_set);
    signedPower(block.validators, block);
    evaluateProof(proof, key, IAVL_SPEC, (path, hashes) => addNodes(nodes, path, hashes));
  }
  return { block, messages, nodes };
}
