/** Reads a chain's state through proofs, and remembers what it has proven. */

import { ignore, inBackground, memoize, SharedRuns } from '../base/async.js';
import { EMPTY, equalBytes, toHex } from '../base/bytes.js';
import { TenderlightError } from '../base/errors.js';
import { Lru } from '../base/lru.js';
import type { EndpointPool } from '../endpoints/pool.js';
import type { Lookup } from '../proofs/ics23.js';
import { demand } from '../proofs/ics23-spec.js';
import { checkAppHash, evaluateStoreProof } from '../proofs/multistore.js';
import type { StateView } from '../proofs/state-view.js';
import { blaming, EndpointError } from '../rpc/endpoint-error.js';
import type { Confirmed } from '../witnesses/story.js';
import { KeyHints } from './key-hints.js';
import { Opinions } from './opinions.js';
import type { Session } from './session.js';
import type { Verified } from './verified.js';

export interface Snapshot extends StateView {
  /** The state's height. */
  height: number;
  /** The block after it, whose app hash proves the state. Proofs are fetched while it is still being verified. */
  header: Promise<Confirmed>;
}

interface Proven {
  appHash: string;
  lookup: Lookup;
}

/** Ends the reads that were started for a tip which was not the one confirmed. */
const WRONG_GUESS = new TenderlightError(
  'HEIGHT_UNAVAILABLE',
  'The block that was expected to be the latest was not confirmed.',
);

const REQUEST_IS_OVER = new TenderlightError('UNAVAILABLE', 'The request has ended.');

const CACHE_BYTES = 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 400;

function sizeOf(id: string, lookup: Lookup): number {
  const parts = lookup.value
    ? [lookup.value]
    : [lookup.left, lookup.right].flatMap((entry) => (entry ? [entry.key, entry.value] : []));
  return parts.reduce((sum, part) => sum + part.length, id.length + ENTRY_OVERHEAD_BYTES);
}

export class ProvenState {
  readonly opinions: Opinions;
  readonly #hints: KeyHints;
  readonly #cache = new Lru<string, Proven>(CACHE_BYTES);
  readonly #reads = new SharedRuns<string, Proven>();
  #lowestProven: number | undefined;

  constructor(pool: EndpointPool) {
    this.#hints = new KeyHints(pool);
    this.opinions = new Opinions(pool);
  }

  /** Runs `read` on the state at one height, or the latest provable. Nothing is returned before the header is confirmed. */
  async read<T>(
    session: Session,
    height: number | undefined,
    read: (state: Snapshot) => Promise<T>,
  ): Promise<Verified<T>> {
    const attempt = (stateHeight: number, header: Promise<Confirmed>): Promise<T> =>
      inBackground(read(this.#snapshot(session, stateHeight, header)));
    if (height !== undefined) {
      await session.ready();
      const header = session.blockAfter(height);
      const value = attempt(height, header);
      const block = await header;
      return session.release(await value, block, height);
    }
    const tip = session.tip();
    const attempts = new Map<number, Promise<T>>();
    const attemptUnder = (likely: number): Promise<T> =>
      memoize(attempts, likely, () =>
        attempt(
          likely - 1,
          tip.block.then((block) => (block.header.height === likely ? block : Promise.reject(WRONG_GUESS))),
        ),
      );
    tip.onLikelyHeight(attemptUnder);
    const block = await tip.block;
    const value = await attemptUnder(block.header.height);
    return session.release(value, block, block.header.height - 1);
  }

  /** Asks for a list's hint now, so that it arrives with the tip instead of after it. */
  expectList(session: Session, store: string, prefix: Uint8Array): void {
    session.ready().then(() => this.#hints.get(store, prefix, session.caller), ignore);
  }

  #snapshot(session: Session, height: number, header: Promise<Confirmed>): Snapshot {
    inBackground(header);
    return {
      height,
      header,
      lookup: (store, key) =>
        session.isOver ? Promise.reject(REQUEST_IS_OVER) : this.#lookup(store, key, height, header, session),
      hintKeys: (store, prefix) => this.#hints.get(store, prefix, session.caller),
    };
  }

  async #lookup(
    store: string,
    key: Uint8Array,
    height: number,
    header: Promise<Confirmed>,
    session: Session,
  ): Promise<Lookup> {
    // To a node, height 0 means its latest.
    if (height < 1)
      throw new TenderlightError(
        'HEIGHT_UNAVAILABLE',
        'The chain is at its first block, so it has no state to prove yet.',
      );
    const id = `${height}/${store}/${toHex(key)}`;
    const fetch = (): Promise<Proven> => this.#fetch(store, key, height, header, session);
    // What another request proved counts only if it was under this same app hash.
    const shared =
      this.#cache.get(id) ??
      (await this.#reads
        .share(id, fetch)
        .catch((error) => (error === WRONG_GUESS ? undefined : Promise.reject(error))));
    const { appHash } = (await header).header;
    const proven = shared?.appHash === appHash ? shared : await fetch();
    this.#cache.set(id, proven, sizeOf(id, proven.lookup));
    return proven.lookup;
  }

  #fetch(
    store: string,
    key: Uint8Array,
    height: number,
    header: Promise<Confirmed>,
    { pool, config, caller }: Session,
  ): Promise<Proven> {
    return pool.run(
      `prove a key of store "${store}" on ${config.chainId} at height ${height}`,
      caller,
      async (rpc) => {
        const reply = await rpc.storeProof(store, key, height).catch(async (error) => {
          await header;
          throw this.#withLowestKnown(error, height);
        });
        const proven = blaming('lied', () => {
          const evaluated = evaluateStoreProof({ store, key, ops: reply.ops });
          demand(equalBytes(reply.value, evaluated.lookup.value ?? EMPTY), 'the value is not the one in its proof');
          return evaluated;
        });
        const { appHash } = (await header).header;
        blaming('lied', () => checkAppHash(proven.appHash, appHash), { against: height + 1 });
        this.#lowestProven = Math.min(height, this.#lowestProven ?? height);
        return proven;
      },
      header,
    );
  }

  /** A node does not say how far back its state goes, so the most we can name is what we have seen. */
  #withLowestKnown(error: unknown, height: number): unknown {
    const lowest = this.#lowestProven;
    if (!(error instanceof EndpointError) || error.facts.missing !== 'state' || !lowest || lowest <= height)
      return error;
    return new EndpointError(
      error.code,
      error.fault,
      `${error.message}; the lowest height known to have state is ${lowest}`,
      error.facts,
    );
  }
}
