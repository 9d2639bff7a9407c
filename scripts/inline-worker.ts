import { build, type Plugin, type Rolldown } from 'vite';

const SUFFIX = '?source';

/**
 * `import text from './entry.js?source'` gives that entry, bundled, as a string. A worker that is started from a string
 * works whatever bundler a dApp uses, and in Node.
 */
export function inlineWorker(): Plugin {
  return {
    name: 'inline worker',
    enforce: 'pre',
    async resolveId(id, importer) {
      const entry = id.endsWith(SUFFIX) && (await this.resolve(id.slice(0, -SUFFIX.length), importer));
      return entry ? `\0${entry.id}${SUFFIX}` : undefined;
    },
    async load(id) {
      if (!id.startsWith('\0') || !id.endsWith(SUFFIX)) return;
      const rolldownOptions = {
        input: id.slice(1, -SUFFIX.length),
        output: { format: 'iife' as const, comments: { legal: true } },
      };
      const built = await build({
        configFile: false,
        publicDir: false,
        logLevel: 'warn',
        build: { write: false, target: 'es2023', rolldownOptions },
      });
      return `export default ${JSON.stringify((built as Rolldown.RolldownOutput).output[0].code)};`;
    },
  };
}
