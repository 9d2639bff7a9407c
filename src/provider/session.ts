import { ignore } from '../base/async.js';
import { TenderlightError } from '../base/errors.js';
import type { Caller } from '../base/fair-queue.js';
import { formatTime } from '../base/time.js';
import type { ChainClient } from '../client/chain-client.js';
import type { Confirmed } from '../client/confirmed-blocks.js';
import type { Task } from '../client/endpoint-pool.js';
import type { Verification, Verified } from './api.js';
import type { ProvenState, Snapshot } from './proven-state.js';
import type { SentTxs } from './sent-txs.js';

export interface Chain {
  client: ChainClient;
  provenState: ProvenState;
  sent: SentTxs;
}

const REQUEST_IS_OVER = new TenderlightError('UNAVAILABLE', 'The request has ended.');

export function verificationOf({ header, hash, witnesses }: Confirmed, height: number): Verification {
  return {
    chainId: header.chainId,
    height,
    headerHeight: header.height,
    blockHash: hash,
    time: formatTime(header.time),
    witnesses,
  };
}

/** One request's access to one chain. Every verified answer leaves through `release`. */
export class Session {
  readonly client: ChainClient;
  readonly provenState: ProvenState;
  readonly sent: SentTxs;
  readonly caller: Caller;
  /** Set once the request has its answer or its error, so that reads which were begun for it stop. */
  isOver = false;
  /** Set once the request has done something that must not be done twice. */
  hasActed = false;
  /** The transaction that the request is about, if any. */
  txHash: string | undefined;
  readonly #assertStanding: (height: number) => void;

  constructor({ client, provenState, sent }: Chain, caller: Caller) {
    this.client = client;
    this.provenState = provenState;
    this.sent = sent;
    this.caller = caller;
    this.#assertStanding = client.state.disputes.watch();
  }

  block(height?: number): Promise<Confirmed> {
    return height === undefined ? this.client.latest().block : this.client.blockAt(height, this.caller);
  }

  async fromState<T>(height: number | undefined, read: (state: Snapshot) => Promise<T>): Promise<Verified<T>> {
    const { value, block } = await this.provenState.at(height, this.caller, (state) =>
      read({
        ...state,
        lookup: (store, key) => (this.isOver ? Promise.reject(REQUEST_IS_OVER) : state.lookup(store, key)),
      }),
    );
    return this.release(value, block, block.header.height - 1);
  }

  /** Asks for a list's hint now, so that it arrives with the tip instead of after it. */
  expectList(store: string, prefix: Uint8Array): void {
    const { state } = this.client;
    state
      .open()
      .then(() => {
        state.assertTrusted();
        return this.provenState.hints.get(store, prefix, this.caller);
      })
      .catch(ignore);
  }

  /** Runs a task on the chain's endpoints, if the chain is in a state to answer anything. */
  async ask<T>(goal: string, task: Task<T>): Promise<T> {
    const { state } = this.client;
    await state.open();
    state.assertTrusted();
    return state.pool.run(goal, this.caller, task);
  }

  /** Trust may have ended, or a late witness spoken, while the proof was on its way. */
  async release<T>(value: T, block: Confirmed, height = block.header.height): Promise<Verified<T>> {
    await this.client.state.disputes.examined();
    this.client.state.assertTrusted();
    this.#assertStanding(block.header.height);
    return { value, verification: verificationOf(block, height) };
  }
}
