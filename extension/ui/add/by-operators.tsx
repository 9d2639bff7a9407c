import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.js';
import { LIMITS } from '../../../src/base/limits.js';
import { contained } from '../../../src/base/outside-text.js';
import type { Reply, Survey } from '../../../src/host.js';
import { OPERATORS_NEEDED, surveyOperators } from '../../../src/host.js';
import { defaultPeriod } from '../../shared/periods.js';
import type { Preset } from '../../shared/preset.js';
import { type ChainSettings, nameOf } from '../../shared/settings.js';
import { counted, hostOf, number, sentence } from '../format.js';
import { useAction } from '../hooks.js';
import { StepHeading } from '../parts/frame.js';
import { Failure, Notice, Tag } from '../parts/notice.js';
import { useArmed } from '../use-armed.js';
import { type CheckedRoot, checkRoot } from './check-root.js';
import { type AddProps, RootFacts } from './root-facts.js';

/** Each becomes a witness that is asked for every block, so only a few are kept. */
export const KEPT_ENDPOINTS = 5;

/** A fresh draw each time spreads the load, and gets a second try past operators that are down. */
const draw = <T,>(items: readonly T[], count: number): T[] =>
  items
    .map((item, index) => ({ item, index, lot: Math.random() }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, count)
    .sort((a, b) => a.index - b.index)
    .map(({ item }) => item);

function useSurvey({ chainId, operators }: Preset, attempt: number): Survey {
  const [survey, onChange] = useState<Survey>({ outcome: 'asking', replies: [] });
  useEffect(() => {
    const life = new AbortController();
    void surveyOperators({
      chainId,
      operators: draw(operators, LIMITS.endpoints),
      fetch: (url, init) => fetch(url, init),
      signal: life.signal,
      onChange,
    });
    return () => life.abort();
  }, [chainId, attempt]);
  return survey;
}

function ReplyRow({ reply, outcome }: { reply: Reply; outcome: Survey['outcome'] }): JSX.Element {
  const { name, url, hash, problem } = reply;
  let tag = (
    <Tag tone="plain" icon="turning">
      Waiting
    </Tag>
  );
  if (problem)
    tag = (
      <Tag tone="plain" icon="dash">
        Not counted
      </Tag>
    );
  if (hash)
    tag =
      outcome === 'disagreed' ? (
        <code>{hash.slice(0, 12)}…</code>
      ) : (
        <Tag tone="good" icon="check">
          {outcome === 'agreed' ? 'Agrees' : 'Answered'}
        </Tag>
      );
  return (
    <li>
      <span>
        <b>{contained(name)}</b> <span class="muted">{hostOf(url)}</span>
        {problem && <small>{sentence(problem)}</small>}
      </span>
      {tag}
    </li>
  );
}

export function ByOperators({
  preset,
  action,
  isPrompt,
  onTrust,
  onBack,
  onByHand,
}: AddProps & { preset: Preset; onByHand(): void }): JSX.Element {
  const [attempt, setAttempt] = useState(0);
  const [check, setCheck] = useState<{ hash: string; root?: CheckedRoot; error?: string }>();
  const { outcome, replies, block } = useSurvey(preset, attempt);
  const trusting = useAction();
  const answered = replies.filter(({ hash }) => hash);
  const others = replies.filter(({ hash }) => !hash);
  const { chainId, name } = preset;
  const trust = outcome === 'agreed' && block ? { height: block.height, hash: block.hash } : undefined;

  useEffect(() => {
    if (trust)
      checkRoot({ chainId, trust, endpoints: answered.map(({ url }) => url) }).then(
        (root) => setCheck({ hash: trust.hash, root }),
        (error) => setCheck({ hash: trust.hash, error: messageOf(error) }),
      );
  }, [trust?.hash]);

  const { root, error } = (trust && check?.hash === trust.hash && check) || {};
  const chain: ChainSettings | undefined = trust &&
    root && {
      chainId,
      name,
      trust,
      endpoints: answered.map(({ url }) => url),
      trustingPeriodSeconds: defaultPeriod(root.unbondingSeconds),
      unbondingSeconds: root.unbondingSeconds,
      source: { kind: 'operators', operators: answered.map((operator) => operator.name) },
    };
  const isArmed = useArmed(chain) || !isPrompt;
  const hasFailed = outcome === 'too-few' || outcome === 'disagreed' || error;
  const rows = (list: Reply[]): JSX.Element => (
    <ul class="rows">
      {list.map((reply) => (
        <ReplyRow key={reply.url} reply={reply} outcome={outcome} />
      ))}
    </ul>
  );

  return (
    <section data-outcome={outcome}>
      <StepHeading>{nameOf(preset)}</StepHeading>
      {!chain && !hasFailed && (
        <Notice tone="plain">
          <p>
            {trust ? "Checking the block's validators…" : 'Asking independent operators for the same recent block…'}
          </p>
        </Notice>
      )}
      {chain && (
        <Notice tone="good" title={`${answered.length} operators agree, and none differs`}>
          <p>
            This first step rests on their word: if all of them lied together, you could be misled. From this block on,
            everything is proven. Their servers will see your IP address, and the addresses and transactions that sites
            ask about.
          </p>
        </Notice>
      )}
      {outcome === 'too-few' && (
        <Notice
          tone="warn"
          title={`${counted(answered.length, 'operator')} answered, and it takes ${OPERATORS_NEEDED}`}
        >
          <p>
            Public servers are often down. Check your connection and ask again, or enter a block from a source that you
            trust.
          </p>
        </Notice>
      )}
      {outcome === 'disagreed' && (
        <Notice tone="bad" title={`The operators disagree about block ${number(block?.height ?? 0)}`}>
          <p>
            At least one is broken or lying, and a majority proves nothing. Ask again later, or enter a block from a
            source that you trust.
          </p>
        </Notice>
      )}
      <Failure error={error} />
      {chain && root && <RootFacts chain={chain} time={root.time} flaw={root.flaw} explorer={preset.explorer} />}
      <Failure error={trusting.error} />
      <div class="actions">
        {hasFailed ? (
          <>
            <button type="button" class="primary" id="again" onClick={() => setAttempt(attempt + 1)}>
              Ask again
            </button>
            <button type="button" id="by-hand" onClick={onByHand}>
              Enter a block by hand
            </button>
          </>
        ) : (
          <button
            type="button"
            class="primary"
            id="trust"
            disabled={!chain || !isArmed || trusting.isBusy}
            onClick={() =>
              chain && trusting.run(() => onTrust({ ...chain, endpoints: draw(chain.endpoints, KEPT_ENDPOINTS) }))
            }
          >
            {action}
          </button>
        )}
        <button type="button" onClick={onBack}>
          Back
        </button>
      </div>
      <h2>Operators</h2>
      {rows(chain ? answered : replies)}
      {chain && others.length > 0 && (
        <details>
          <summary>{others.length} more did not answer</summary>
          {rows(others)}
        </details>
      )}
    </section>
  );
}
