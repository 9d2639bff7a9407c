/**
 * An absent key means "zero" only if the chain keeps the thing where we looked. So before a typed query says zero, null
 * or "that is all", it proves that the module is in a layout that we know.
 */
import { inBackground } from '../base/async.js';
import { toHex } from '../base/bytes.js';
import { hasCode, TenderlightError } from '../base/errors.js';
import type { Entry } from '../proofs/ics23.js';
import { firstUnder } from '../proofs/range.js';
import { expectLayout } from './decoding.js';
import { moduleVersionKey } from './keys.js';
import type { SdkState } from './sdk-state.js';

export interface Layout {
  module: string;
  store: string;
  /** The consensus versions of the module in SDK 0.45 to 0.55. */
  versions: { from: number; to: number };
  /** Where a chain with no version map is looked at for an entry of this layout. */
  samplePrefix: Uint8Array;
  /** Throws if the entry is not of this layout. */
  readSample(entry: Entry): unknown;
}

/** A key's value, or null if it is proven that the key or the whole store is absent. */
export async function valueIfAny(state: SdkState, store: string, key: Uint8Array): Promise<Uint8Array | null> {
  try {
    return (await state.lookup(store, key)).value;
  } catch (error) {
    if (hasCode(error, 'INVALID_REQUEST') && (await state.lacksStore(store))) return null;
    throw error;
  }
}

export async function moduleVersion(state: SdkState, module: string): Promise<number | undefined> {
  const value = await valueIfAny(state, 'upgrade', moduleVersionKey(module));
  return value ? Number.parseInt(toHex(value), 16) : undefined;
}

/**
 * Asks for the module's version beside a query, and returns the check, for when the answer turns out to rest on absence.
 * The version is proven at the query's own height, since an upgrade can change it from one block to the next.
 */
export function prepareLayoutCheck(state: SdkState, layout: Layout): () => Promise<void> {
  const { module, store, versions } = layout;
  const asked = inBackground(moduleVersion(state, module));
  return async () => {
    const version = await asked;
    if (version !== undefined) {
      if (version >= versions.from && version <= versions.to) return;
      const known = `Tenderlight knows versions ${versions.from} to ${versions.to}`;
      throw new TenderlightError(
        'UNSUPPORTED_CHAIN',
        `The chain's ${module} module is at version ${version}, and ${known}. So an absent key proves nothing here.`,
      );
    }
    const sample = await firstUnder(state, store, layout.samplePrefix);
    try {
      expectLayout(sample);
      layout.readSample(sample);
    } catch {
      const message = `The chain has no version for its ${module} module, and no entry that shows its layout. So an absent key proves nothing here.`;
      throw new TenderlightError('UNVERIFIABLE', message);
    }
  };
}
