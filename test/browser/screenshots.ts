/** `npm run screenshots`: every screen in both themes into dist/screenshots, and those that the docs show into docs/images. */
import { copyFileSync, mkdirSync } from 'node:fs';
import { inBothThemes, visitEveryScreen } from './screens.js';

const IN_DOCS = [
  'popup-verified-light',
  'popup-verified-dark',
  'welcome-agreed-light',
  'popup-protected-light',
  'popup-question-light',
];

for (const folder of ['dist/screenshots', 'docs/images']) mkdirSync(folder, { recursive: true });
await visitEveryScreen((name, page) =>
  inBothThemes(page, (theme) =>
    page.screenshot({
      path: `dist/screenshots/${name}-${theme}.png`,
      fullPage: !['welcome-list', 'welcome-supplied'].includes(name),
    }),
  ),
);
for (const name of IN_DOCS) copyFileSync(`dist/screenshots/${name}.png`, `docs/images/${name}.png`);
console.log('The screenshots are in dist/screenshots.');
