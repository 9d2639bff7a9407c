/** What the client must remember of a chain besides its blocks. It all belongs to one trust root, and ends with it. */
import * as v from 'valibot';
import { ERROR_CODES, TenderlightError } from '../base/errors.js';
import type { LightStore } from '../store/light-store.js';
import type { ChainConfig } from './chain-config.js';

const notesSchema = v.object({
  root: v.object({ height: v.number(), hash: v.string() }),
  /** By origin. */
  bans: v.record(v.string(), v.object({ code: v.picklist(ERROR_CODES), message: v.string() })),
});

export type ChainNotes = v.InferOutput<typeof notesSchema>;

/** Reads the notes. If they are of another root, the user has started over: the store is emptied first. */
export async function openNotes(store: LightStore, { chainId, root }: ChainConfig): Promise<ChainNotes> {
  const stored = await store.readNotes();
  const parsed = v.safeParse(notesSchema, stored);
  if (parsed.success && parsed.output.root.hash === root.hash && parsed.output.root.height === root.height)
    return parsed.output;

  const isDamaged = stored !== undefined && !parsed.success;
  if (isDamaged && (await store.get(root.height))?.block.hash === root.hash) {
    const message = `The stored record of ${chainId} is damaged, and may have held a halt or a ban. Renew trust with a new root.`;
    throw new TenderlightError('UNAVAILABLE', message);
  }
  const notes = v.parse(notesSchema, { root, bans: {} });
  await store.clear();
  await store.writeNotes(notes);
  return notes;
}
