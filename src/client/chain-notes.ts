/** What the client must remember of a chain besides its blocks. It all belongs to one trust root, and ends with it. */
import * as v from 'valibot';
import { ERROR_CODES, TenderlightError } from '../base/errors.js';
import type { LightStore } from '../store/light-store.js';
import type { ChainConfig } from './chain-config.js';

const disputeSchema = v.object({
  /** The blocks in doubt lie between these heights. With no `below`, all later ones are. */
  above: v.number(),
  below: v.nullable(v.number()),
  /** The origin ends its dispute by agreeing with a block at least this high. */
  height: v.number(),
  reason: v.string(),
});

const attackSchema = v.object({
  kind: v.picklist(['lunatic', 'equivocation', 'amnesia']),
  height: v.number(),
  commonHeight: v.number(),
  stories: v.array(v.object({ host: v.string(), hash: v.string(), block: v.unknown() })),
  /** As `broadcast_evidence` takes it. `outcome` is "accepted", or why it was not. */
  evidence: v.array(v.object({ to: v.string(), outcome: v.string(), evidence: v.unknown() })),
});

export type Dispute = v.InferOutput<typeof disputeSchema>;
export type Attack = v.InferOutput<typeof attackSchema>;

export function haltError(chainId: string, { kind, height, stories }: Attack): TenderlightError {
  const hosts = stories.map(({ host }) => host).join(' and ');
  return new TenderlightError(
    'ATTACK_DETECTED',
    `${chainId} is halted: ${hosts} sent conflicting blocks at height ${height}, both validly signed (${kind} attack). ` +
      'Find out which chain is the real one, then give a new trust root.',
  );
}

const notesSchema = v.object({
  root: v.object({ height: v.number(), hash: v.string() }),
  /** By origin. */
  bans: v.record(v.string(), v.object({ code: v.picklist(ERROR_CODES), message: v.string() })),
  disputes: v.optional(v.record(v.string(), disputeSchema), {}),
  halt: v.optional(attackSchema),
  trail: v.optional(v.array(v.object({ from: v.number(), to: v.number(), steps: v.number(), share: v.number() })), []),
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
