import { expect, test } from 'vitest';
import { parseWith } from '../../src/base/schema.js';
import { hashVotes } from '../../src/block/commit.js';
import { votesSchema } from '../../src/block/from-json.js';
import { dataHashOf, isTxAt, txHash } from '../../src/proofs/transactions.js';
import { parseJson } from '../../src/rpc/http.js';
import { rpcErrorText, rpcFailure } from '../../src/rpc/node-errors.js';
import * as replies from '../../src/rpc/replies.js';
import { describeWith } from '../support/needs.js';
import { vectorBytes, vectorNames } from '../support/vectors.js';

const read = (schema, result) => parseWith(schema, result, 'INVALID_BLOCK', 'vector');

function checkTx(result) {
  const { tx, proof } = read(replies.txReply, result);
  expect(txHash(tx)).toBe(result.hash);
  if (result.proof) expect(isTxAt(tx, proof.proof, result.proof.root_hash, proof.proof.total)).toBe(true);
}

function checkBlock(result) {
  const { hash, header } = read(replies.headerReply, result.block).header;
  expect(hash).toBe(result.block_id.hash);
  expect(dataHashOf(read(replies.blockReply, result).block.data.txs)).toBe(header.dataHash);
  expect(hashVotes(read(votesSchema, result.block.last_commit.signatures))).toBe(header.lastCommitHash);
}

const CHECKS = [
  [/tx\.json/, checkTx],
  [/tx_search/, ({ txs }) => expect(txs.map(checkTx)).not.toHaveLength(0)],
  [
    /block_results/,
    (result) =>
      expect(read(replies.blockResultsReply, result).txs_results).toHaveLength(result.txs_results?.length ?? 0),
  ],
  [/status/, (result) => expect(read(replies.statusReply, result).node_info.version).toMatch(/^v?0\.3[478]\./)],
  [
    /abci_query/,
    (result) => expect(read(replies.queryReply, result).response.height).toBe(Number(result.response.height)),
  ],
  [
    /commit/,
    (result) => expect(read(replies.commitReply, result).hash).toBe(result.signed_header.commit.block_id.hash),
  ],
  [/rest_header/, (result) => expect(read(replies.headerReply, result).header.header.chainId).toBe('cosmoshub-4')],
  [
    /blockchain/,
    (result) => {
      const hashes = read(replies.blockchainReply, result).block_metas.map(({ header }) => header.hash);
      expect(hashes).toEqual(result.block_metas.map(({ block_id }) => block_id.hash));
    },
  ],
  [/block_(at|by)|rest_block/, checkBlock],
];

describeWith(['vectors'], 'raw replies of real nodes', () => {
  test.each(vectorNames('rpc').flatMap(vectorNames))('%s', (name) => {
    const { result, error } = parseJson(vectorBytes(name));
    if (error) expect(rpcFailure(error, rpcErrorText(error)).message).toContain('height must be greater than 0');
    else CHECKS.find(([pattern]) => pattern.test(name))[1](result);
  });
});
