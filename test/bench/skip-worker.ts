import { hashHeader } from '../../src/block/header.js';
import { createValidatorSet } from '../../src/block/validators.js';
import { parseLightBlock, verifyLightBlock } from '../../src/index.js';

self.onmessage = async ({ data: { blocks, rounds } }) => {
  const [trusted, parsed] = blocks.map(parseLightBlock);
  const started = performance.now();
  for (let round = 0; round < rounds; round++) {
    // We hash the header and the set as we parse them, and Go as it verifies, so here they are hashed again.
    const untrusted = {
      ...parsed,
      ...hashHeader(parsed.header),
      validators: createValidatorSet(parsed.validators.validators),
    };
    const { verdict } = await verifyLightBlock({ trusted, untrusted, trustingPeriodSeconds: 86_400, now: Date.now() });
    if (verdict !== 'ok') throw new Error(verdict);
  }
  self.postMessage(performance.now() - started);
};
