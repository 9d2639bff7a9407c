/** The gateway's way to the provider, and to whoever may answer what has no proof. */

import type { ErrorJson } from '../base/errors.js';
import { Unprovable } from '../cosmos/query-errors.js';
import { readConsensusPrefix } from '../provider/address-prefix.js';
import type { OfAddress, Provider } from '../provider/api.js';
import type { RpcAnswer, Verified } from '../state/verified.js';
import type { Report, Status } from './outcome.js';

export type SmartQuery = (query: OfAddress & { message: Uint8Array }) => Promise<Verified<Uint8Array>>;

export interface GatewayOptions {
  chainId: string;
  /** Gets the original request where that cannot be proven, and is asked for what no hash covers. Its replies are labelled. */
  fallback?: (request: Request) => Promise<Response>;
  /** Where there is no `fallback`, the provider's own endpoints stand in for it. */
  allowUnverified?: boolean;
  /** Such as `cosmos`. A query about an address with another chain's prefix is then refused. */
  addressPrefix?: string;
  /** Runs contracts. Default: in a worker of this page or process. */
  smartQuery?: SmartQuery;
  /** Told of each call, and of each member of a batch. */
  onAnswer?(report: Report): void;
}

export type RpcParams = Record<string, unknown>;

/** An answer, and how far it can be believed. */
export interface Rated<T> {
  value: T;
  status: Exclude<Status, 'refused'>;
}

export class Backend {
  readonly options: GatewayOptions;
  readonly #provider: Pick<Provider, 'request'>;
  #connection: Promise<unknown> | undefined;
  #consensusPrefix: string | undefined;

  constructor(provider: Pick<Provider, 'request'>, options: GatewayOptions) {
    this.#provider = provider;
    this.options = options;
  }

  get asksOwnEndpoints(): boolean {
    return this.options.allowUnverified === true && !this.options.fallback;
  }

  /** From proofs, but for a broadcast and an unknown transaction. Throws `Unprovable` where none exists. */
  async rpc<T>(method: string, params: RpcParams): Promise<Rated<T>> {
    const { value, verification, unprovable } = await this.#ask({ method, params, tellUnprovable: true });
    if (unprovable) throw new Unprovable(unprovable);
    return { value: value as T, status: verification ? 'proven' : 'unverified' };
  }

  /** With the word of the provider's own endpoints for whatever has no proof. */
  async rpcOnTrust<T>(method: string, params: RpcParams): Promise<T> {
    return (await this.#ask({ method, params, allowUnverified: true })).value as T;
  }

  async smartQuery(address: string, message: Uint8Array, height: number | undefined): Promise<Verified<Uint8Array>> {
    await this.#connected();
    const { chainId, smartQuery } = this.options;
    if (smartQuery) return smartQuery({ chainId, address, height, message });
    const { queryBytes } = await import('../cosmwasm/query-contract.js');
    return queryBytes(this.#provider, { chainId, address, height }, message);
  }

  async consensusPrefix(): Promise<string> {
    this.#consensusPrefix ??= await readConsensusPrefix(this.#provider, this.options.chainId);
    return this.#consensusPrefix;
  }

  report(name: string, status: Status, refusal?: ErrorJson): void {
    this.options.onAnswer?.({
      name,
      status,
      ...(refusal && { error: { code: refusal.code, message: refusal.message } }),
    });
  }

  async #ask(call: {
    method: string;
    params: RpcParams;
    tellUnprovable?: true;
    allowUnverified?: true;
  }): Promise<RpcAnswer> {
    await this.#connected();
    return this.#provider.request({ method: 'rpc', params: { chainId: this.options.chainId, ...call } });
  }

  #connected(): Promise<unknown> {
    this.#connection ??= this.#provider
      .request({ method: 'connect', params: { chainId: this.options.chainId } })
      .catch((error) => {
        this.#connection = undefined;
        throw error;
      });
    return this.#connection;
  }
}
