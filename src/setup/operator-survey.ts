/**
 * Finds a trust root for someone who has none, by asking independent operators for the same recent block. Nothing is
 * proven here: the result rests on those operators not all lying together.
 */
import { deferred, ignore, withDeadline } from '../base/async.js';
import { messageOf } from '../base/errors.js';
import { formatDuration, formatTime, millisToNanos, nanosToSeconds } from '../base/time.js';
import type { HashedHeader } from '../block/header.js';
import { Endpoint } from '../endpoints/endpoint.js';
import { CLIENT } from '../endpoints/pool.js';
import { CHECK_THE_CLOCK } from '../light/clock-checks.js';
import type { Fetch } from '../rpc/http.js';
import type { NodeRpc } from '../rpc/node-rpc.js';
import { contradicts } from '../witnesses/find-fork.js';

export const OPERATORS_NEEDED = 3;
/** Once enough have answered, the rest get this long. One that differs later still overturns the result. */
const GRACE_MS = 700;
const RECENT_SECONDS = 600;

export interface Operator {
  name: string;
  url: string;
}

export interface Reply extends Operator {
  /** Of the block that it has at the survey's height, or of a latest block that contradicts the others'. */
  hash?: string;
  problem?: string;
}

export interface Survey {
  outcome: 'asking' | 'agreed' | 'too-few' | 'disagreed';
  replies: Reply[];
  block?: { height: number; hash: string; time: string };
}

export interface SurveyOptions {
  chainId: string;
  operators: readonly Operator[];
  fetch: Fetch;
  signal: AbortSignal;
  onChange(survey: Survey): void;
}

async function enoughOf(answers: Promise<unknown>[]): Promise<void> {
  const [enough, all] = [deferred<void>(), Promise.allSettled(answers)];
  let count = 0;
  for (const answer of answers) answer.then(() => ++count >= OPERATORS_NEEDED && enough.resolve(), ignore);
  await Promise.race([all, enough.promise]);
  await withDeadline(all, GRACE_MS, ignore);
}

async function recentTip(rpc: NodeRpc): Promise<HashedHeader> {
  const tip = await rpc.header();
  const age = nanosToSeconds(millisToNanos(Date.now()) - tip.header.time);
  if (Math.abs(age) <= RECENT_SECONDS) return tip;
  throw new Error(
    `its latest block is ${formatDuration(Math.abs(age))} ${age > 0 ? 'old' : 'in the future'}; if all say so, ${CHECK_THE_CLOCK}`,
  );
}

/** Resolves when every operator has answered or failed. `onChange` has the outcome sooner. */
export async function surveyOperators({ chainId, operators, fetch, signal, onChange }: SurveyOptions): Promise<void> {
  const asked = operators
    .map((operator) => ({ operator, endpoint: new Endpoint(operator.url, chainId, fetch, signal) }))
    .filter(
      ({ operator, endpoint }, index, all) =>
        index ===
        all.findIndex((other) => other.operator.name === operator.name || other.endpoint.origin === endpoint.origin),
    )
    .map(({ operator, endpoint }) => ({ reply: { ...operator } as Reply, rpc: endpoint.rpc(CLIENT, 'patient') }));
  const tips = new Map<Reply, HashedHeader>();
  const blocks = new Map<Reply, HashedHeader>();
  let isDecided = false;

  function report(): void {
    const [block] = blocks.values();
    const replies = asked.map(({ reply }): Reply => {
      const tip = tips.get(reply);
      const hash = blocks.get(reply)?.hash ?? (block && tip && contradicts(tip, block) ? tip.hash : undefined);
      return hash ? { name: reply.name, url: reply.url, hash } : { ...reply };
    });
    const hashes = replies.flatMap(({ hash }) => hash ?? []);
    const verdict = new Set(hashes).size > 1 ? 'disagreed' : hashes.length >= OPERATORS_NEEDED ? 'agreed' : 'too-few';
    onChange({
      outcome: isDecided ? verdict : 'asking',
      replies,
      block: block && { height: block.header.height, hash: block.hash, time: formatTime(block.header.time) },
    });
  }

  async function record(answers: Map<Reply, HashedHeader>, reply: Reply, answer: Promise<HashedHeader>): Promise<void> {
    try {
      answers.set(reply, await answer);
    } catch (error) {
      reply.problem ??= messageOf(error);
      throw error;
    } finally {
      if (!signal.aborted) report();
    }
  }

  report();
  const firstRound = asked.map(({ reply, rpc }) => record(tips, reply, recentTip(rpc)));
  await enoughOf(firstRound);
  // The lowest tip, so that a few who claim to be far ahead cannot leave the others without a say.
  const height = Math.min(...[...tips.values()].map(({ header }) => header.height));
  const secondRound = asked.map(({ reply, rpc }, index) =>
    (firstRound[index] as Promise<void>).then(() => record(blocks, reply, rpc.header(height))),
  );
  await enoughOf(secondRound);
  isDecided = true;
  if (!signal.aborted) report();
  await Promise.allSettled(secondRound);
}
