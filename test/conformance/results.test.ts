import { expect, test } from 'vitest';
import { parseWith } from '../../src/base/schema.js';
import { dataHashOf, resultsHashOf } from '../../src/proofs/transactions.js';
import { blockReply, blockResultsReply } from '../../src/rpc/replies.js';
import { describeWith } from '../support/needs.js';
import { vector, vectorNames } from '../support/vectors.js';

const read = (schema, result) => parseWith(schema, result, 'INVALID_BLOCK', 'vector');

describeWith(['vectors'], 'transactions and results of a Tendermint 0.34 chain', () => {
  const blockAt = (height) => vector(`results/block_${height}.json`).result;

  test.each(vectorNames('results').filter((name) => name.includes('results_')))('%s', (name) => {
    const { result } = vector(name);
    const height = Number(result.height);
    const results = read(blockResultsReply, result).txs_results;
    const { txs } = read(blockReply, blockAt(height)).block.data;
    expect(dataHashOf(txs)).toBe(blockAt(height).block.header.data_hash);
    expect(results).toHaveLength(txs.length);
    expect(resultsHashOf(results)).toBe(blockAt(height + 1).block.header.last_results_hash);
  });
});
