/** `npm run dev [part…]`: builds into dist/, and again whenever a source file changes. */
import { build } from 'vite';
import { readParts } from './arguments.js';
import { MODES, PARTS } from './parts.js';

const modes = readParts('dev', PARTS).flatMap((part) => MODES[part]);
process.env.NODE_ENV = 'production';

for (const mode of modes) {
  // An extension's folder is shared by several builds, so none of them may empty it.
  const watcher = await build({
    mode,
    configFile: 'vite.config.ts',
    logLevel: 'warn',
    build: { watch: {}, emptyOutDir: false },
  });
  if ('on' in watcher)
    watcher.on(
      'event',
      (event) => void (event.code === 'BUNDLE_END' && console.log(`Built ${mode} in ${event.duration} ms`)),
    );
}
console.log('Watching for changes. Reload the extension in the browser to see them; Ctrl+C stops.');
