/** Puts one chain's light client together. This is the only place that sees all of its parts; each gets those that it uses. */

import { ignore } from '../base/async.js';
import { toErrorJson } from '../base/errors.js';
import { Lru } from '../base/lru.js';
import { CLIENT, EndpointPool } from '../endpoints/pool.js';
import type { ChainConfig } from '../light/config.js';
import type { Light } from '../light/trace.js';
import type { Fetch } from '../rpc/http.js';
import type { LightStore } from '../store/light-store.js';
import type { Watch } from '../witnesses/docket.js';
import { Docket } from '../witnesses/docket.js';
import type { Attack } from '../witnesses/records.js';
import type { Story } from '../witnesses/story.js';
import { createWitnesses } from '../witnesses/witnesses.js';
import { Advance } from './advance.js';
import { ConfirmedBlocks } from './confirmed-blocks.js';
import { History } from './history.js';
import { Latest } from './latest.js';
import { Notebook } from './notebook.js';
import type { ChainDetails, ChainStatus } from './status.js';
import { detailsOf, statusOf } from './status.js';
import { verifyTip } from './tip.js';
import { Trust } from './trust.js';

export interface ChainParts {
  config: ChainConfig;
  store: LightStore;
  fetch: Fetch;
  /** Nanoseconds since 1970. */
  now(): bigint;
  signal: AbortSignal;
  /** Called when anything that the chain's status shows may have changed. */
  onChange(): void;
}

/** What a request needs of a chain. */
export interface ChainAccess {
  light: Light;
  story: Omit<Story, 'withdraw'>;
  pool: EndpointPool;
  trust: Pick<Trust, 'open' | 'ready' | 'trusted' | 'assertTrusted'>;
  latest: Latest;
  history: History;
  watch(): Watch;
  signal: AbortSignal;
}

export interface Chain {
  access: ChainAccess;
  status(): ChainStatus;
  details(): ChainDetails;
  attack(): Attack | undefined;
  /** Lifts the ban on one origin, or on all. */
  pardon(origin?: string): Promise<void>;
}

const CACHED_VALIDATORS = 4000;

export function createChain({ config, store, fetch, now, signal, onChange }: ChainParts): Chain {
  const { chainId } = config;
  const light: Light = { config, now, sets: new Lru(CACHED_VALIDATORS) };
  const story = new ConfirmedBlocks(store, config.root.height);
  const notebook = new Notebook(store, signal);
  const pool = new EndpointPool({
    chainId,
    urls: config.endpoints,
    fetch,
    signal,
    onBan(endpoint, error) {
      witnesses.auditor.hearBanned(endpoint, error);
      docket.record({ kind: 'ban', origin: endpoint.origin, error: toErrorJson(error) }).catch(ignore);
    },
  });
  const origins = pool.endpoints.map(({ origin }) => origin);
  const docket = new Docket({ chainId, origins, story, save: (records) => notebook.write(records), signal, onChange });
  const witnesses = createWitnesses({ light, story, pool, docket, signal });
  const trust = new Trust({ light, blocks: story, notebook, docket, pool, signal, onChange });
  const advance = new Advance({ light, blocks: story, trust, docket, witnesses, notebook });
  const tipParts = { light, pool, trust, docket, witnesses, advance };
  const latest = new Latest({
    light,
    story,
    pool,
    trust,
    docket,
    verifyTip: (aim) => advance.queue.run(CLIENT, () => verifyTip(tipParts, aim)),
    signal,
    onChange,
  });
  const history = new History({ light, story, pool, trust, docket, witnesses, advance, latest });
  const statusParts = { light, story, pool, trust, docket, latest };

  return {
    access: { light, story, pool, trust, latest, history, watch: () => docket.watch(), signal },
    status: () => statusOf(statusParts),
    details: () => detailsOf(statusParts, notebook.trail, advance.progress),
    attack: () => docket.halt,
    pardon(only) {
      const banned = pool.endpoints.filter(({ ban, origin }) => ban && (!only || origin === only));
      for (const endpoint of banned) endpoint.ban = undefined;
      return docket.record({ kind: 'pardon', origins: banned.map(({ origin }) => origin) });
    },
  };
}
