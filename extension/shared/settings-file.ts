/** Settings as a file. docs/storage.md describes the format. */
import * as v from 'valibot';
import { TenderlightError } from '../../src/base/errors.js';
import { parseWith } from '../../src/base/schema.js';
import { chainEntries } from '../../src/host.js';
import {
  findChain,
  findProtection,
  parseSettings,
  type Settings,
  withChain,
  withGrant,
  withProtection,
} from './settings.js';

export const MAX_FILE_BYTES = 1_000_000;
const SUBJECT = 'Nothing was imported';

const checkpointsSchema = v.object({ checkpoints: v.optional(v.record(v.string(), chainEntries.trust), {}) });

/** Checkpoints are the latest verified blocks. A chain's first root may be long expired by the time of an import. */
export type SettingsFile = Settings & v.InferOutput<typeof checkpointsSchema>;

function refuse(cause: string): never {
  throw new TenderlightError('INVALID_REQUEST', `${SUBJECT}: ${cause}.`);
}

/** JSON opens with an ASCII character, so UTF-16 shows itself by a zero byte even without a byte-order mark. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const isBigEndian = first === 0xfe || first === 0;
  const encoding = isBigEndian ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text.trim();
  } catch {
    // Refused below.
  }
  return refuse('the file is not text in UTF-8 or UTF-16; save it as UTF-8');
}

export function checkFileSize(bytes: number): void {
  if (bytes > MAX_FILE_BYTES) refuse('the file is larger than 1 MB, so it is not an export of Tenderlight');
}

export function readSettingsFile(bytes: Uint8Array): SettingsFile {
  checkFileSize(bytes.length);
  const text = decode(bytes);
  if (!text) refuse('the file is empty');
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const place = /line \d+|position \d+/.exec(String(error));
    refuse(`the file is not valid JSON${place ? ` (at ${place[0]})` : ''}; it may be cut short or edited`);
  }
  if (!v.is(v.object({ chains: v.unknown() }), json))
    refuse('the file is not an export of Tenderlight, as it lists no `chains`');
  return { ...parseSettings(json, SUBJECT), ...parseWith(checkpointsSchema, json, 'INVALID_REQUEST', SUBJECT) };
}

/**
 * Adds the file's chains and sites. A chain that is here already stays as it is: its root may be newer, or it may be halted.
 * So does a site that is protected already.
 */
export function withImported(settings: Settings, file: SettingsFile): Settings {
  const chains = file.chains
    .filter(({ chainId }) => !findChain(settings, chainId))
    .map((chain) => ({
      ...chain,
      trust: (Object.hasOwn(file.checkpoints, chain.chainId) && file.checkpoints[chain.chainId]) || chain.trust,
      isImported: true,
    }));
  const protections = file.protections.filter(({ origin }) => !findProtection(settings, origin));
  const merged = protections.reduce(withProtection, chains.reduce(withChain, settings));
  return file.grants.filter(({ chainId }) => findChain(merged, chainId)).reduce(withGrant, merged);
}
