/** `npm run descriptors`: takes the descriptors from the pinned wasmd again. */
import { writeFileSync } from 'node:fs';
import { generateDescriptors } from '../../scripts/descriptors/generate.js';
import { startWasmd } from '../support/wasmd.js';

const node = await startWasmd();
try {
  for (const [name, text] of Object.entries(await generateDescriptors(node.url)))
    writeFileSync(`src/codec/generated/${name}`, text);
} finally {
  await node.stop();
}
