import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { FileLightStore } from '../../src/cli/home/file-store.js';
import { scratchFolder } from '../support/cli.js';
import { simulatedChain } from '../support/network.js';
import { refused } from '../support/refusal.js';

const chain = simulatedChain({ height: 12 });

async function filled() {
  const folder = scratchFolder(onTestFinished);
  const first = new FileLightStore(folder, chain.chainId);
  await first.writeNotes({ bans: 1 });
  for (const height of [10, 2, 9]) await first.update(chain.lightBlock(height), 'confirmed', 2);
  await first.update(chain.lightBlock(11), 'failed');
  return { store: new FileLightStore(folder, chain.chainId), path: (name) => join(folder, name) };
}

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

test('what one run stores, the next reads, removes and clears', async () => {
  const { store } = await filled();
  expect(await store.get(9)).toEqual({ block: chain.lightBlock(9), state: 'confirmed', witnesses: 2 });
  expect([await store.heights('confirmed'), await store.readNotes()]).toEqual([[2, 9, 10], { bans: 1 }]);
  await store.remove([10, 5]);
  expect((await store.latestVerified()).header.height).toBe(9);
  await store.clear();
  expect([await store.latestVerified(), await store.readNotes()]).toEqual([undefined, undefined]);
});

test('a block that is damaged, misfiled or half written is dropped', async () => {
  const { store, path } = await filled();
  edit(path('blocks/10.json'), (text) => text.slice(0, 100));
  edit(path('blocks/11.json'), (text) => text.replaceAll('failed', 'confirmed'));
  renameSync(path('blocks/9.json'), path('blocks/12.json'));
  writeFileSync(path('blocks/13.json.unfinished'), '{');
  expect((await store.latestVerified()).header.height).toBe(2);
  expect(readdirSync(path('blocks'))).toEqual(['2.json']);
});

test.each([
  ['altered', (path) => edit(path, (text) => text.replace('bans', 'band'))],
  ['empty', (path) => edit(path, () => '')],
  ['missing', (path) => rmSync(path)],
])('notes that are %s are reported as damaged', async (_, damage) => {
  const { store, path } = await filled();
  damage(path('notes.json'));
  expect(await store.readNotes()).toBeNull();
});

test('writes at once land in order', async () => {
  const { store } = await filled();
  await Promise.all([store.writeNotes('a'.repeat(1e6)), store.writeNotes('last')]);
  expect(await store.readNotes()).toBe('last');
});

test('a folder that cannot be written is an error that names it', async () => {
  const { store, path } = await filled();
  rmSync(path('blocks'), { recursive: true });
  writeFileSync(path('blocks'), '');
  await refused(store.update(chain.lightBlock(3), 'confirmed'), 'UNAVAILABLE', /home folder .* cannot be used/);
});
