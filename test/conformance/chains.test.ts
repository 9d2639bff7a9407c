import { expect, test } from 'vitest';
import { fromBase64, toBase64 } from '../../src/base/bytes.js';
import { parseWith } from '../../src/base/schema.js';
import { signBytesFor, VoteFlag } from '../../src/block/commit.js';
import { lightBlockToJson } from '../../src/block/to-json.js';
import { findBadSignature } from '../../src/crypto/signatures.js';
import { createProvider, parseLightBlock, verifyLightBlock } from '../../src/index.js';
import { evaluateStoreProof } from '../../src/proofs/multistore.js';
import { proofOpsSchema } from '../../src/rpc/replies.js';
import { exceeds, signedPower, TWO_THIRDS } from '../../src/verifier/tally.js';
import { describeWith } from '../support/needs.js';
import { refused } from '../support/refusal.js';
import { vector, vectorNames } from '../support/vectors.js';

const YEARS = 5 * 365 * 86_400;

function blockAt(chain, height) {
  const { signed_header } = chain.blocks.find((block) => Number(block.signed_header.header.height) === height);
  const set = (hash) => chain.validatorSets[hash] && { validators: chain.validatorSets[hash] };
  const { validators_hash, next_validators_hash } = signed_header.header;
  return parseLightBlock({
    signed_header,
    validator_set: set(validators_hash),
    next_validator_set: set(next_validators_hash),
  });
}

const heightsOf = (chain) => chain.blocks.map((block) => Number(block.signed_header.header.height));
const justAfter = (block) => Number(block.header.time / 1_000_000n) + 1000;

/** A node that has only the recorded blocks and proofs. */
function recordedFetch(chain) {
  const call = ({ method, params }) => {
    const height = Number(params.height);
    const signed = (at) => chain.blocks[heightsOf(chain).indexOf(at)]?.signed_header;
    if (method === 'commit') return { signed_header: signed(height) };
    if (method === 'header') return { header: signed(height).header };
    if (method === 'validators') {
      const set =
        chain.validatorSets[signed(height)?.header.validators_hash ?? signed(height - 1).header.next_validators_hash] ??
        [];
      return { total: String(set.length), validators: set.slice((params.page - 1) * 100, params.page * 100) };
    }
    const { value, proofOps } = chain.proofs.find(({ key }) =>
      Buffer.from(key, 'base64').equals(Buffer.from(params.data, 'hex')),
    );
    return { response: { code: 0, height: params.height, value, proofOps } };
  };
  return async (_, { body }) =>
    Response.json([JSON.parse(body)].flat().map((request) => ({ id: request.id, result: call(request) })));
}

describeWith(['vectors'], 'headers and proofs of real chains', () => {
  const chains = vectorNames('chains').map(vector);
  const named = (chainId) => chains.find((chain) => chain.chainId === chainId);

  test('there are 48 headers and 43 proofs of 13 chains', () => {
    expect([chains.length, chains.flatMap((c) => c.blocks).length, chains.flatMap((c) => c.proofs).length]).toEqual([
      13, 48, 43,
    ]);
  });

  test.each(chains)('$chainId: hashes match, and every signature verifies', async (chain) => {
    for (const height of heightsOf(chain)) {
      const block = blockAt(chain, height);
      const { header, commit, validators } = block;
      expect(block.hash).toBe(commit.blockId.hash);
      expect(validators.hash).toBe(header.validatorsHash);
      expect(block.nextValidators?.hash ?? header.nextValidatorsHash).toBe(header.nextValidatorsHash);
      expect(exceeds(signedPower(validators, block), validators.totalPower, TWO_THIRDS)).toBe(true);
      const signed = commit.votes.flatMap((vote, index) =>
        vote.flag === VoteFlag.commit
          ? [
              {
                ...validators.validators[index],
                ...vote,
                message: signBytesFor(header.chainId, commit)(vote.timestamp),
              },
            ]
          : [],
      );
      expect(await findBadSignature(signed)).toBe(-1);
      expect(parseLightBlock(lightBlockToJson(block)).hash).toBe(block.hash);
    }
  });

  test.each(chains.filter((chain) => chain.proofs.length > 0))(
    '$chainId: every proof leads to its app hash',
    (chain) => {
      for (const { headerHeight, store, key, value, proofOps } of chain.proofs) {
        const ops = parseWith(proofOpsSchema, proofOps, 'INVALID_PROOF', 'vector');
        const { appHash, lookup } = evaluateStoreProof({ store, key: fromBase64(key), ops });
        expect(appHash).toBe(blockAt(chain, headerHeight).header.appHash);
        expect(lookup.value && toBase64(lookup.value)).toBe(value);
      }
    },
  );

  test.each(['celestia', 'osmosis-1', 'mocha-4', 'torii-1', 'injective-888'])(
    '%s: each block verifies from the one before',
    async (chainId) => {
      const blocks = heightsOf(named(chainId)).map((height) => blockAt(named(chainId), height));
      for (const [index, untrusted] of blocks.slice(1).entries()) {
        const params = { trusted: blocks[index], untrusted, trustingPeriodSeconds: YEARS, now: justAfter(untrusted) };
        expect(await verifyLightBlock(params)).toEqual({ verdict: 'ok' });
      }
    },
  );

  test.each([
    ['osmosis-1', 8524617, 12141981],
    ['celestia', 10020, 533355],
  ])('%s: a provider skips from %i and proves state under header %i', async (chainId, from, to) => {
    const chain = named(chainId);
    const provider = createProvider({
      chains: [
        {
          chainId,
          endpoints: ['https://recorded.test'],
          trust: { height: from, hash: blockAt(chain, from).hash },
          trustingPeriodSeconds: YEARS,
        },
      ],
      fetch: recordedFetch(chain),
      now: () => justAfter(blockAt(chain, to)),
    });
    for (const { store, key, value, proofOps } of chain.proofs.filter((proof) => proof.headerHeight === to)) {
      const params = { chainId, store, key, height: to - 1 };
      expect(await provider.request({ method: 'getState', params })).toMatchObject({
        value,
        verification: { blockHash: blockAt(chain, to).hash },
      });
      expect((await provider.request({ method: 'verifyProof', params: { ...params, value, proofOps } })).value).toBe(
        true,
      );
      await refused(
        provider.request({ method: 'verifyProof', params: { ...params, value: null, proofOps } }),
        'INVALID_PROOF',
      );
    }
    await provider.close();
  });
});
