/** `npm run build [part…]`, where a part is library, chrome, firefox or demo. With none, it builds them all. */
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'vite';

const withContentScripts = (browser: string): string[] => [browser, `${browser}:relay`, `${browser}:inpage`];
const MODES: Record<string, string[]> = {
  library: ['library'],
  chrome: withContentScripts('chrome'),
  firefox: withContentScripts('firefox'),
  demo: ['demo'],
};

const parts = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MODES);
// A test runner sets NODE_ENV, and the build must be the same whoever starts it.
process.env.NODE_ENV = 'production';

for (const part of parts) {
  const modes = MODES[part];
  if (!modes) throw new Error(`There is no part "${part}". The parts are ${Object.keys(MODES).join(', ')}.`);
  for (const mode of modes) await build({ mode, configFile: 'vite.config.ts', logLevel: 'warn' });
}
if (parts.includes('library')) {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}
