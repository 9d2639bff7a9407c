import { hashHeader } from '../../src/block/header.js';
import { createValidatorSet } from '../../src/block/validators.js';
import { findBadSignature } from '../../src/crypto/signatures.js';
import { parseLightBlock, verifyLightBlock } from '../../src/index.js';
import { countedSignaturesVerify } from '../../src/verifier/predicates.js';
import { ONE_THIRD } from '../../src/verifier/tally.js';

self.onmessage = async ({ data: { blocks, rounds, part } }) => {
  const [trusted, parsed] = blocks.map(parseLightBlock);
  let signatures;
  await countedSignaturesVerify({ trusted, untrusted: parsed, trustLevel: ONE_THIRD }, (batch) => {
    signatures = batch;
    return -1;
  });
  // We hash the header and the set as we parse them, and Go as it verifies, so here they are hashed again.
  const hashes = () => ({
    ...parsed,
    ...hashHeader(parsed.header),
    validators: createValidatorSet(parsed.validators.validators),
  });
  const parts = {
    hashes,
    signatures: () => findBadSignature(signatures),
    async whole() {
      const { verdict } = await verifyLightBlock({
        trusted,
        untrusted: hashes(),
        trustingPeriodSeconds: 86_400,
        now: Date.now(),
      });
      if (verdict !== 'ok') throw new Error(verdict);
    },
  };
  const started = performance.now();
  for (let round = 0; round < rounds; round++) await parts[part]();
  self.postMessage(performance.now() - started);
};
