/** Holds what endpoints say against blocks that are confirmed already. */

import { ignore, inBackground, monotonicNow, withDeadline } from '../base/async.js';
import type { HashedHeader } from '../block/header.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { EndpointPool } from '../endpoints/pool.js';
import type { Light } from '../light/trace.js';
import type { EndpointError } from '../rpc/endpoint-error.js';
import type { NodeRpc } from '../rpc/node-rpc.js';
import { crossCheck } from './cross-check.js';
import type { Docket } from './docket.js';
import type { Examiner } from './examiner.js';
import { contradicts } from './find-fork.js';
import { GRACE_MS, type Inquiry } from './inquiry.js';
import { askInBackground, insistOn } from './insist.js';
import type { Confirmed, Story } from './story.js';
import { baseAbove, baseBelow } from './story.js';

const LAGGARD_ASKED_EVERY_MS = 60_000;

export interface AuditParts {
  light: Light;
  story: Story;
  pool: EndpointPool;
  docket: Docket;
  examiner: Examiner;
  signal: AbortSignal;
}

export class Auditor {
  readonly #parts: AuditParts;
  readonly #laggardAskedAt = new Map<Endpoint, number>();

  constructor(parts: AuditParts) {
    this.#parts = parts;
  }

  /** For a look at the tip that has no new block to cross-check. */
  async auditTips(latest: Confirmed, primaryTip: HashedHeader, inquiry: Inquiry): Promise<void> {
    if (!this.#isAuditable(latest)) return;
    const { docket } = this.#parts;
    if (docket.hasDisputes && primaryTip.hash === latest.hash && (await this.#rehear(latest, inquiry))) return;
    const agreeing = (): string[] =>
      [[inquiry.primary, primaryTip] as const, ...inquiry.heardTips]
        .filter(([, tip]) => tip.hash === latest.hash)
        .map(([{ origin }]) => origin);
    const tips = [[inquiry.primary, Promise.resolve(primaryTip)] as const, ...inquiry.tips()];
    const awaited = tips.map(([witness, asked]) => {
      const check = asked
        .then((claim) => (witness.ban ? undefined : this.#holdAgainst(latest, witness, claim, agreeing)))
        .catch(ignore);
      return witness.isTroubled || docket.asideOf(witness.origin) ? undefined : check;
    });
    await withDeadline(Promise.all(awaited), GRACE_MS, ignore);
    await docket.hearingsEnded();
    await docket.record({ kind: 'confirmed', height: latest.header.height, backers: agreeing() }).catch(ignore);
  }

  /** A fork that keeps ahead of an honest witness makes it look merely slow, so one that lags is held against earlier blocks. */
  auditLaggards(block: HashedHeader, inquiry: Inquiry): void {
    const { height } = block.header;
    for (const [witness, asked] of inquiry.claims(height)) {
      asked
        .then((tip) =>
          tip.header.height < height && !contradicts(tip, block) ? this.#auditLaggard(witness, tip) : undefined,
        )
        .catch(ignore);
    }
  }

  /**
   * If a false block was confirmed while an honest endpoint was away, that endpoint's true proofs fail against it. A ban would
   * then silence the one witness that could expose the fork, so whoever is banned is first asked for its own header.
   */
  hearBanned(banned: Endpoint, { facts }: EndpointError): void {
    const { pool, docket, story, signal } = this.#parts;
    if (!pool.hasWitnesses || docket.isDisputing(banned.origin)) return;
    const isAwaited = docket.holdsUpAnswers(banned.origin);
    const hearing = async (): Promise<void> => {
      const block = (facts.against && (await story.at(facts.against))) || story.latest;
      if (!block || !this.#isAuditable(block)) return;
      const ownHeader = async (rpc: NodeRpc): Promise<HashedHeader> => {
        const tip = inBackground(rpc.header());
        return rpc.header(block.header.height).catch(() => tip);
      };
      const claim = await (isAwaited ? insistOn : askInBackground)(banned, ownHeader, signal).catch(ignore);
      if (claim) await this.#holdAgainst(block, banned, claim);
    };
    (isAwaited ? docket.hear(hearing) : hearing()).catch(ignore);
  }

  async #auditLaggard(witness: Endpoint, tip: HashedHeader): Promise<void> {
    const { story, signal } = this.#parts;
    const { height } = tip.header;
    const [reached, next] = await Promise.all([story.below(height + 1), story.above(height)]);
    const [contradicted] = [reached, next].filter((block) => block && contradicts(tip, block));
    if (contradicted)
      return this.#isAuditable(contradicted) ? this.#holdAgainst(contradicted, witness, tip) : undefined;

    if (!reached || !this.#isAuditable(reached)) return;
    const hasAgreed = reached.hash === tip.hash || reached.backers?.includes(witness.origin);
    const askedAt = this.#laggardAskedAt.get(witness) ?? Number.NEGATIVE_INFINITY;
    if (hasAgreed || monotonicNow() - askedAt < LAGGARD_ASKED_EVERY_MS) return;
    this.#laggardAskedAt.set(witness, monotonicNow());
    const claim = await askInBackground(witness, (rpc) => rpc.header(reached.header.height), signal);
    await this.#holdAgainst(reached, witness, claim);
  }

  /** Only a cross-check ends a hearing that is owed, and it must not wait for a new block. False if no run could start below. */
  async #rehear(latest: Confirmed, inquiry: Inquiry): Promise<boolean> {
    const { light, story, docket, examiner } = this.#parts;
    const base = await baseBelow(story, light, latest.header.height);
    if (base) await crossCheck({ docket, examiner, story }, { base, blocks: [latest] }, inquiry).catch(ignore);
    return base !== undefined;
  }

  #isAuditable({ header }: Confirmed): boolean {
    return this.#parts.pool.hasWitnesses && header.height !== this.#parts.light.config.root.height;
  }

  async #holdAgainst(
    block: Confirmed,
    witness: Endpoint,
    claim: HashedHeader,
    agreeing = (): string[] => [],
  ): Promise<void> {
    const { light, story, pool, examiner } = this.#parts;
    const { height } = block.header;
    const base =
      contradicts(claim, block) && ((await baseBelow(story, light, height)) ?? (await baseAbove(story, light, height)));
    if (!base) return;
    const below = story.heightAbove(height) ?? null;
    const backers = async (): Promise<string[]> => [...(block.backers ?? []), ...agreeing()];
    await examiner.examine({ base, blocks: [block], below, primary: pool.primary, witness, claim, backers });
  }
}
