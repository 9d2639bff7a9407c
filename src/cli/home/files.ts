/** Files that are whole or absent, whenever the process dies. */
import { open, readFile, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { systemCodeOf } from '../system-errors.js';

export const UNFINISHED = '.unfinished';

/** Undefined if there is no such file, and null if it is not JSON. */
export async function readJson(path: string): Promise<unknown> {
  try {
    return JSON.parse(await readFile(path, 'utf8'));
  } catch (error) {
    if (error instanceof SyntaxError) return null;
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

async function flushFolder(path: string): Promise<void> {
  // Windows cannot open a folder.
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  await folder.sync().finally(() => folder.close());
}

/** A file that is `flushed` outlasts a power cut too. Only its owner may read it, since a URL may hold an API key. */
export async function replaceJson(path: string, json: unknown, durability: 'flushed' | 'cached'): Promise<void> {
  const file = await open(path + UNFINISHED, 'w', 0o600);
  try {
    await file.writeFile(`${JSON.stringify(json)}\n`);
    if (durability === 'flushed') await file.sync();
  } finally {
    await file.close();
  }
  await rename(path + UNFINISHED, path);
  if (durability === 'flushed') await flushFolder(dirname(path));
}
