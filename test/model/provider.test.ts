import { expect, test } from 'vitest';
import { onFakeTime } from '../support/fake-time.js';
import { runProvider } from './provider-world.js';
import { searchWitnesses } from './witness-properties.js';

onFakeTime();

const SEEDS = Number(process.env.TENDERLIGHT_WORLDS ?? 20);

test('the provider keeps the properties of the witness rules', async () => {
  const { counterexamples, counts } = await searchWitnesses(runProvider, { seeds: SEEDS });
  if (process.env.TENDERLIGHT_WORLDS) console.log(counts);
  expect(counterexamples).toEqual({});
  for (const kind of ['served', 'refused', 'examined', 'conflict verified', 'restart'])
    expect(counts[kind], kind).toBeGreaterThan(0);
});
