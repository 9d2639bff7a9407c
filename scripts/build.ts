/** `npm run build [part…]`, where a part is library, chrome, firefox or demo. With none, it builds them all. */
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'vite';
import { readParts } from './arguments.js';
import { MODES, PARTS } from './parts.js';

const parts = readParts('build', PARTS);
// A test runner sets NODE_ENV, and the build must be the same whoever starts it.
process.env.NODE_ENV = 'production';

for (const mode of parts.flatMap((part) => MODES[part]))
  await build({ mode, configFile: 'vite.config.ts', logLevel: 'warn' });
if (parts.includes('library')) {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}
