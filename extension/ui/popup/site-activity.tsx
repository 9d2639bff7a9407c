import type { JSX } from 'preact';
import type { Activity } from '../../background/activity.js';
import type { Site } from '../../background/grants.js';
import { topicOf } from '../../background/protection/topics.js';
import { callBackground } from '../background.js';
import { hostOf, number } from '../format.js';
import { usePolled } from '../hooks.js';
import { Tag } from '../parts/notice.js';

const TAGS: Record<Activity['outcome'], JSX.Element> = {
  proven: (
    <Tag tone="good" icon="check">
      Proven
    </Tag>
  ),
  refused: (
    <Tag tone="bad" icon="cross">
      Refused
    </Tag>
  ),
  unverified: (
    <Tag tone="warn" icon="alert">
      Unverified
    </Tag>
  ),
  relayed: (
    <Tag tone="plain" icon="info">
      Not provable
    </Tag>
  ),
};

function explain({ outcome, height = 0, code = 'UNAVAILABLE' }: Activity): string {
  if (outcome === 'proven') return `at block ${number(height)}`;
  if (outcome === 'refused') return code.toLowerCase().replace('_', ' ');
  return outcome === 'unverified' ? 'the site opted in' : "a server's word";
}

export function SiteActivity({ origin, isPrivate, isConnected }: Site & { isConnected: boolean }): JSX.Element | null {
  const activity = usePolled(async () => (isPrivate ? [] : callBackground('activityOf', origin)), origin).value ?? [];
  if (!isConnected && activity.length === 0) return null;
  return (
    <section class="card" data-site>
      <div class="title">
        <h2>
          Asked of Tenderlight <span class="muted">by {hostOf(origin)}</span>
        </h2>
      </div>
      {activity.length === 0 && (
        <p class="muted">
          {isPrivate ? 'What it asks in a private window is not recorded.' : 'It has asked nothing lately.'}
        </p>
      )}
      <ul class="rows">
        {activity.map((entry) => (
          <li key={`${entry.chainId} ${entry.what} ${entry.outcome} ${entry.code}`}>
            <span>
              <b>{topicOf(entry.what)}</b>
              {entry.count > 1 && <span class="muted"> ×{number(entry.count)}</span>}
              <small>
                {entry.what} · {entry.chainId} · {explain(entry)}
              </small>
            </span>
            {TAGS[entry.outcome]}
          </li>
        ))}
      </ul>
    </section>
  );
}
