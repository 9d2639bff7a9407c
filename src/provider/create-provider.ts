import * as v from 'valibot';
import { Emitter } from '../base/emitter.js';
import { TenderlightError, toErrorJson } from '../base/errors.js';
import { parseWith } from '../base/schema.js';
import { millisToNanos } from '../base/time.js';
import { ChainClient } from '../client/chain-client.js';
import type { ChainConfig } from '../client/chain-config.js';
import type { Attack } from '../client/chain-notes.js';
import { type ChainDetails, detailsOf } from '../client/chain-status.js';
import { profileOf } from '../cosmos/profiles.js';
import { getStakingParams } from '../cosmos/staking.js';
import type { Fetch } from '../rpc/http.js';
import type { Store } from '../store/light-store.js';
import { createMemoryStore } from '../store/memory-store.js';
import type { Events, Method, Methods, Provider, RequestArguments } from './api.js';
import { watchForChanges } from './chain-events.js';
import { type ChainOptions, chainConfigSchema } from './chain-options.js';
import { METHODS } from './methods.js';
import { readModules } from './module-reads.js';
import { type Params, parseRequest } from './params.js';
import { ProvenState } from './proven-state.js';
import { runRequest } from './run-request.js';
import { SentTxs } from './sent-txs.js';
import type { Chain } from './session.js';

export interface ProviderOptions {
  chains: readonly ChainOptions[];
  /** Default: in memory. One provider at a time may use a chain's store. */
  store?: Store;
  fetch?: Fetch;
  /** Milliseconds since 1970. It is only compared with block times, so it may stand still. */
  now?: () => number;
}

/** A provider in its owner's hands. A page gets only the `Provider` part. */
export interface OwnedProvider extends Provider {
  /** Requests with different `caller`s take turns, so that a busy one does not starve the rest. */
  request<M extends Method>(args: RequestArguments<M>, options?: { caller?: string }): Promise<Methods[M]['result']>;
  /** What is known of a chain, without a request to any endpoint. */
  inspect(chainId: string): Promise<ChainDetails>;
  /** The chain's unbonding time, proven under the latest block that is held; or its profile's, where the parameter misleads. */
  unbondingSeconds(chainId: string): Promise<number>;
  /** Verifies the tip once, which keeps trust alive, and does not go on to follow it. */
  refresh(chainId: string): Promise<void>;
  /** The attack that has halted a chain, with both blocks and the evidence that was sent; or null. */
  attackOn(chainId: string): Promise<Attack | null>;
  /** Lifts the ban on one endpoint, given by its URL, or on all of the chain's. */
  clearBans(chainId: string, endpoint?: string): Promise<void>;
  /** Stops all work. Requests in flight reject. */
  close(): Promise<void>;
}

const optionsSchema = v.object({
  chains: v.pipe(
    v.array(chainConfigSchema),
    v.check((chains) => new Set(chains.map(({ chainId }) => chainId)).size === chains.length, 'lists a chainId twice'),
  ),
  store: v.optional(v.custom<Store>((store) => v.is(v.object({ chain: v.function() }), store), 'must be a store')),
  fetch: v.optional(v.function()),
  now: v.optional(v.function()),
});

/**
 * A light client for one or more chains. It contacts nobody until it is asked something.
 *
 * @example
 * const provider = createProvider({ chains: [{ chainId, endpoints, trust: { height, hash }, trustingPeriodSeconds }] });
 * const { value } = await provider.request({ method: 'getState', params: { chainId, store: 'bank', key } });
 * await provider.close();
 */
export function createProvider(options: ProviderOptions): OwnedProvider {
  const configs = parseWith(optionsSchema, options, 'INVALID_REQUEST', 'Invalid provider options').chains;
  const {
    store = createMemoryStore(),
    fetch = (url, init) => globalThis.fetch(url, init),
    now = () => Date.now(),
  } = options;
  const emitter = new Emitter<Events>();
  const chains = new Map<string, Chain & { life: AbortController }>();
  let closed: TenderlightError | undefined;

  function addChain(config: ChainConfig): void {
    const announce = watchForChanges(emitter);
    const life = new AbortController();
    const client: ChainClient = new ChainClient({
      config,
      store: store.chain(config.chainId),
      fetch,
      now: () => millisToNanos(now()),
      signal: life.signal,
      onChange: () => closed ?? announce(client),
    });
    chains.set(config.chainId, { client, provenState: new ProvenState(client), sent: new SentTxs(), life });
  }

  function chainNamed(chainId: string): Chain {
    if (closed) throw closed;
    const chain = chains.get(chainId);
    if (!chain)
      throw new TenderlightError('UNKNOWN_CHAIN', `Chain ${chainId} is not configured. Add it, or call suggestChain.`);
    return chain;
  }

  function followWhileHeard(): void {
    for (const { client } of chains.values()) client.follower.hold(emitter.heard.includes('block'));
  }

  async function opened(chainId: string): Promise<ChainClient> {
    const { client } = chainNamed(chainId);
    await client.state.open();
    return client;
  }

  for (const config of configs) addChain(config);

  return {
    async request<M extends Method>(args: RequestArguments<M>, { caller = 'owner' } = {}) {
      try {
        const { method, params } = parseRequest(args);
        if (method === 'suggestChain' && !closed && !chains.has(params.chainId)) {
          addChain(v.parse(chainConfigSchema, params));
          followWhileHeard();
        }
        const handler = METHODS[method as M];
        return await runRequest(chainNamed(params.chainId), caller, (session) => handler(session, params as Params<M>));
      } catch (cause) {
        const { code, message } = toErrorJson(cause);
        throw new TenderlightError(code, message, cause instanceof TenderlightError ? undefined : { cause });
      }
    },
    on(event, listener) {
      emitter.on(event, listener);
      followWhileHeard();
    },
    off(event, listener) {
      emitter.off(event, listener);
      followWhileHeard();
    },
    inspect: async (chainId) => detailsOf(await opened(chainId)),
    async unbondingSeconds(chainId) {
      const chain = chainNamed(chainId);
      const known = profileOf(chainId).unbondingSeconds;
      if (known) return known;
      const { value } = await runRequest(chain, 'owner', async (session) => {
        const { header } = await session.client.state.trusted();
        return readModules(session, header.height - 1, getStakingParams);
      });
      return value.unbondingSeconds;
    },
    attackOn: async (chainId) => structuredClone((await opened(chainId)).state.notes?.halt ?? null),
    async refresh(chainId) {
      await chainNamed(chainId).client.lookAtTip().block;
    },
    async clearBans(chainId, url) {
      const { state } = await opened(chainId);
      const banned = state.pool.endpoints.filter(({ ban, origin }) => ban && (!url || origin === new URL(url).origin));
      await state.disputes.drop(banned.map(({ origin }) => origin));
      for (const endpoint of banned) endpoint.ban = undefined;
      await state.saveBans();
    },
    async close() {
      closed ??= new TenderlightError(
        'UNAVAILABLE',
        'The provider was closed, or the settings of this chain have changed. Ask again.',
      );
      for (const { life } of chains.values()) life.abort(closed);
    },
  };
}
