/** A node's unproven listing of the keys under a prefix. A wrong or missing one costs time, so no failure is held against anyone. */
import { monotonicNow } from '../base/async.js';
import { compareBytes, toHex } from '../base/bytes.js';
import type { Caller } from '../base/fair-queue.js';
import { LIMITS } from '../base/limits.js';
import { Lru } from '../base/lru.js';
import { bytesField, repeatedField } from '../base/protobuf.js';
import type { EndpointPool } from '../endpoints/pool.js';

/** Long enough to serve the pages of one list. */
const KEEP_MS = 3000;
const KEPT_LISTINGS = 4;
/** Keeps a hostile listing from swelling our requests to other endpoints. */
const LONGEST_HINTED_KEY = 1024;

export class KeyHints {
  readonly #pool: EndpointPool;
  readonly #recent = new Lru<string, { askedAt: number; keys: Promise<Uint8Array[]> }>(KEPT_LISTINGS);

  constructor(pool: EndpointPool) {
    this.#pool = pool;
  }

  get(store: string, prefix: Uint8Array, caller: Caller): Promise<Uint8Array[]> {
    const id = `${store}/${toHex(prefix)}`;
    const recent = this.#recent.get(id);
    if (recent && monotonicNow() - recent.askedAt < KEEP_MS) return recent.keys;
    const keys = this.#fetch(store, prefix, caller).catch(() => []);
    this.#recent.set(id, { askedAt: monotonicNow(), keys });
    return keys;
  }

  async #fetch(store: string, prefix: Uint8Array, caller: Caller): Promise<Uint8Array[]> {
    if (prefix.length === 0) return [];
    const rpc = this.#pool.preferred.rpc(caller, 'hasty');
    const pairs = await rpc.unprovenQuery(`/store/${store}/subspace`, prefix, LIMITS.listingBytes);
    const keys = repeatedField(pairs, 1).map((pair) => bytesField(pair, 1));
    return keys.filter((key) => key.length <= LONGEST_HINTED_KEY).sort(compareBytes);
  }
}
