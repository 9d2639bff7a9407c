/** Contracts' code by checksum: in memory, and across page loads in the page's IndexedDB. What is read back is hashed again. */
import { sha256 } from '@noble/hashes/sha2.js';
import { type IDBPDatabase, openDB } from 'idb';
import { ignore, SharedRuns } from '../base/async.js';
import { toHex } from '../base/bytes.js';
import { TenderlightError } from '../base/errors.js';
import { Lru } from '../base/lru.js';

const KEPT_BYTES = 16 * 2 ** 20;
const STORED_CODES = 32;

const inMemory = new Lru<string, Uint8Array>(KEPT_BYTES);
const readings = new SharedRuns<string, Uint8Array | undefined>();

/** The cache only saves time, so where storage is missing or full it is done without. */
async function withDatabase<T>(work: (database: IDBPDatabase) => Promise<T>): Promise<T | undefined> {
  try {
    const database = await openDB('tenderlight-contracts', 1, {
      upgrade: (created) => void created.createObjectStore('code').createIndex('byTime', 'storedAt'),
    });
    return await work(database).finally(() => database.close());
  } catch {
    return undefined;
  }
}

const store = (checksum: string, code: Uint8Array): Promise<unknown> =>
  withDatabase(async (database) => {
    await database.put('code', { code, storedAt: Date.now() }, checksum);
    for (const old of (await database.getAllKeysFromIndex('code', 'byTime')).slice(0, -STORED_CODES))
      await database.delete('code', old);
  });

const matches = (code: unknown, checksum: string): code is Uint8Array =>
  code instanceof Uint8Array && toHex(sha256(code)) === checksum;

async function readStored(checksum: string): Promise<Uint8Array | undefined> {
  const code: unknown = (await withDatabase((database) => database.get('code', checksum)))?.code;
  return matches(code, checksum) ? code : undefined;
}

export async function codeWithChecksum(checksum: string, fetch: () => Promise<Uint8Array>): Promise<Uint8Array> {
  let code = inMemory.get(checksum) ?? (await readings.share(checksum, () => readStored(checksum)));
  if (!code) {
    code = await fetch();
    if (!matches(code, checksum))
      throw new TenderlightError('INVALID_PROOF', "The contract's code does not match its proven checksum.");
    store(checksum, code).catch(ignore);
  }
  inMemory.set(checksum, code, code.length);
  return code;
}
