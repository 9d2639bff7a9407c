import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { generateDescriptors } from '../../scripts/descriptors/generate.js';
import { describeWith } from '../support/needs.js';
import { startWasmd } from '../support/wasmd.js';

describeWith(['go'], 'the committed descriptors', () => {
  test.skipIf(process.env.TENDERLIGHT_WASMD)('are those of the pinned sources', async () => {
    const node = await startWasmd();
    onTestFinished(node.stop);
    for (const [name, text] of Object.entries(await generateDescriptors(node.url))) {
      const committed = readFileSync(`src/codec/generated/${name}`, 'utf8');
      expect(committed === text, `${name} is out of date: run \`npm run descriptors\``).toBe(true);
    }
  });
});
