/** One query's view of a chain: every read is at one height and under one header, and counts against the query's limits. */
import { memoize } from '../base/async.js';
import { fromBase64, toBase64, toHex } from '../base/bytes.js';
import { TenderlightError } from '../base/errors.js';
import type { AtHeight, Method, Methods, Provider, Verification, Verified } from '../provider/api.js';
import { CONTRACT_LIMITS, pastLimit } from './limits.js';

type StateMethod = { [M in Method]: Methods[M]['result'] extends Verified<unknown> ? M : never }[Method];

export interface QueryReply {
  value: string | null;
  /** Only on an error. */
  grpcStatus?: { code: number; message: string };
}

type ValueOf<M extends StateMethod> = Methods[M]['result']['value'];

/** Well within what the extension allows a site to have in flight. */
const READS_AT_ONCE = 100;

export class ChainView {
  readonly chainId: string;
  readonly height: number;

  readonly #provider: Pick<Provider, 'request'>;
  readonly #answers = new Map<string, Promise<unknown>>();
  readonly #lanes: Promise<unknown>[] = [];
  readonly #spent = { reads: 0, readBytes: 0, computeMs: 0 };
  #blockHash: string | undefined;

  constructor(provider: Pick<Provider, 'request'>, chainId: string, height: number) {
    this.#provider = provider;
    this.chainId = chainId;
    this.height = height;
  }

  spend(what: 'reads' | 'readBytes' | 'computeMs', amount: number): void {
    this.#spent[what] += amount;
    const limit = CONTRACT_LIMITS[what];
    if (this.#spent[what] <= limit) return;
    throw pastLimit(
      {
        reads: `${limit} reads`,
        readBytes: `${limit / 2 ** 20} MiB of reads`,
        computeMs: `${limit / 1000} s of computing`,
      }[what],
    );
  }

  ask<M extends StateMethod>(method: M, params: Omit<Methods[M]['params'], keyof AtHeight>): Promise<ValueOf<M>> {
    return this.#once(method, { ...params, height: this.height }) as Promise<ValueOf<M>>;
  }

  /** A gRPC query. Without `allowUnverified`, one that cannot be proven throws. */
  async query(path: string, data: Uint8Array): Promise<QueryReply> {
    const params = { path, data: toHex(data), height: this.height, nodeErrors: true };
    const { response } = (await this.#once('rpc', { method: 'abci_query', params })) as {
      response: QueryReply & { code: number };
    };
    if (response.code && !response.grpcStatus)
      throw new TenderlightError(
        'UNVERIFIABLE',
        `It takes a newer Tenderlight to give a contract the error of ${path}.`,
      );
    this.spend('readBytes', ((response.value?.length ?? 0) * 3) / 4);
    return response;
  }

  async wasmValue(key: Uint8Array): Promise<Uint8Array | undefined> {
    const value = await this.ask('getState', { store: 'wasm', key: toBase64(key) });
    return value === null ? undefined : fromBase64(value);
  }

  /** Asked after the contract has run, so that a chain which has halted meanwhile gives no answer. */
  async verification(): Promise<Verification> {
    const params = { chainId: this.chainId, height: this.height + 1 };
    const { verification } = await this.#provider.request({ method: 'getHeader', params });
    this.#bindTo(verification.blockHash);
    return { ...verification, height: this.height };
  }

  #once(method: StateMethod | 'rpc', params: object): Promise<unknown> {
    return memoize(this.#answers, JSON.stringify([method, params]), () => {
      const lane = this.#answers.size % READS_AT_ONCE;
      const answer = Promise.allSettled([this.#lanes[lane]]).then(() => this.#request(method, params));
      this.#lanes[lane] = answer;
      return answer;
    });
  }

  async #request(method: StateMethod | 'rpc', params: object): Promise<unknown> {
    const at = { ...params, chainId: this.chainId };
    const { value, verification } = (await this.#provider.request({ method, params: at })) as Verified<unknown>;
    if (verification.headerHeight > this.height) this.#bindTo(verification.blockHash);
    return value;
  }

  #bindTo(blockHash: string): void {
    this.#blockHash ??= blockHash;
    if (blockHash !== this.#blockHash)
      throw new TenderlightError('UNAVAILABLE', "The chain's trust root changed during the query. Ask again.");
  }
}
