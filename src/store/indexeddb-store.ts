import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { ignore } from '../base/async.js';
import { messageOf, TenderlightError } from '../base/errors.js';
import type { LightBlock } from '../block/light-block.js';
import { type BlockState, findLatestVerified, type LightStore, type Store, type StoredBlock } from './light-store.js';
import { type BlockRecord, fromBlockRecord, type Sealed, seal, toBlockRecord, unseal } from './records.js';

/** The database's format version. docs/storage.md describes the format. */
export const DATABASE_VERSION = 1;

interface Tables extends DBSchema {
  blocks: { key: [string, number]; value: BlockRecord; indexes: { byState: [string, BlockState] } };
  notes: { key: string; value: Sealed };
}

type Database = IDBPDatabase<Tables>;
type WithDatabase = <T>(work: (database: Database) => Promise<T>) => Promise<T>;

class IndexedDbLightStore implements LightStore {
  readonly #chainId: string;
  readonly #use: WithDatabase;

  constructor(chainId: string, use: WithDatabase) {
    this.#chainId = chainId;
    this.#use = use;
  }

  async get(height: number): Promise<StoredBlock | undefined> {
    const record = await this.#use((database) => database.get('blocks', [this.#chainId, height]));
    const stored = record && fromBlockRecord(record);
    if (record && !stored) await this.remove([height]);
    return stored;
  }

  latestVerified(): Promise<LightBlock | undefined> {
    return findLatestVerified(this);
  }

  async update(block: LightBlock, state: BlockState, witnesses?: number): Promise<void> {
    await this.#use((database) => database.put('blocks', toBlockRecord(this.#chainId, { block, state, witnesses })));
  }

  async heights(state: BlockState): Promise<number[]> {
    const keys = await this.#use((database) =>
      database.getAllKeysFromIndex('blocks', 'byState', [this.#chainId, state]),
    );
    return keys.map(([, height]) => height);
  }

  remove(heights: readonly number[]): Promise<void> {
    return this.#use(async (database) => {
      const { store, done } = database.transaction('blocks', 'readwrite');
      await Promise.all([...heights.map((height) => store.delete([this.#chainId, height])), done]);
    });
  }

  async readNotes(): Promise<unknown> {
    const record = await this.#use((database) => database.get('notes', this.#chainId));
    // Null tells the client that there were notes, and that they are unreadable.
    return record === undefined ? undefined : (unseal(record) ?? null);
  }

  writeNotes(notes: unknown): Promise<void> {
    return this.#use(async (database) => {
      // A halt must outlast a power cut.
      const { store, done } = database.transaction('notes', 'readwrite', { durability: 'strict' });
      await Promise.all([store.put(seal(notes), this.#chainId), done]);
    });
  }

  clear(): Promise<void> {
    return this.#use(async (database) => {
      const transaction = database.transaction(['blocks', 'notes'], 'readwrite');
      await Promise.all([
        transaction.objectStore('blocks').delete(IDBKeyRange.bound([this.#chainId, 0], [this.#chainId, Infinity])),
        transaction.objectStore('notes').delete(this.#chainId),
        transaction.done,
      ]);
    });
  }
}

function explain(error: unknown): string {
  const name = error instanceof Error ? error.name : '';
  if (name === 'QuotaExceededError')
    return "The disk or the browser's storage quota is full. Free some space and try again.";
  if (name === 'VersionError') return 'The stored blocks were written by a newer Tenderlight. Update it to read them.';
  return `The browser's storage failed: ${messageOf(error)}`;
}

/**
 * A store that outlasts the page or worker.
 *
 * @example
 * const provider = createProvider({ chains, store: createIndexedDbStore() });
 */
export function createIndexedDbStore(name = 'tenderlight'): Store {
  let connection: Promise<Database> | undefined;

  const disconnect = (): void => {
    connection?.then((database) => database.close(), ignore);
    connection = undefined;
  };

  const use: WithDatabase = async (work) => {
    try {
      connection ??= openDB<Tables>(name, DATABASE_VERSION, {
        upgrade(database) {
          database
            .createObjectStore('blocks', { keyPath: ['chainId', 'height'] })
            .createIndex('byState', ['chainId', 'state']);
          database.createObjectStore('notes');
        },
        blocking: disconnect,
        terminated: disconnect,
      });
      return await work(await connection);
    } catch (cause) {
      disconnect();
      throw new TenderlightError('UNAVAILABLE', explain(cause), { cause });
    }
  };

  return { chain: (chainId) => new IndexedDbLightStore(chainId, use) };
}
