import { expect, test } from 'vitest';
import { parseLightBlock, verifyLightBlock } from '../../src/index.js';
import { describeWith } from '../support/needs.js';
import { vector, vectorNames } from '../support/vectors.js';

const VERDICTS = { SUCCESS: 'ok', NOT_ENOUGH_TRUST: 'cannot-verify', INVALID: 'invalid' };

describeWith(['vectors'], 'traces that Apalache generated from the TLA+ model', () => {
  const names = vectorNames('model-traces');

  test('there are 64 steps in 22 traces', () => {
    expect([names.length, names.flatMap((name) => vector(name).input).length]).toEqual([22, 64]);
  });

  test.each(names)('%s', async (name) => {
    const { initial, input } = vector(name);
    let trusted = parseLightBlock(initial);
    for (const step of input) {
      const untrusted = parseLightBlock(step.block);
      const settings = { trustingPeriodSeconds: initial.trusting_period / 1e9, maxClockDriftSeconds: 0 };
      const { verdict } = await verifyLightBlock({ trusted, untrusted, now: Date.parse(step.now), ...settings });
      expect(verdict).toBe(VERDICTS[step.verdict]);
      if (verdict === 'ok') trusted = untrusted;
    }
  });
});
