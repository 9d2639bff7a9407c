import type { JSX } from 'preact';
import { contained } from '../../../src/base/outside-text.js';
import type { Reply, SurveyOutcome } from '../../../src/host.js';
import { hostOf, sentence } from '../format.js';
import { Tag } from '../parts/notice.js';

function ReplyTag({
  reply: { stance, hash, problem },
  outcome,
}: {
  reply: Reply;
  outcome: SurveyOutcome;
}): JSX.Element {
  if (!stance)
    return (
      <Tag tone="plain" icon={problem ? 'dash' : 'turning'}>
        {problem ? 'Not counted' : 'Waiting'}
      </Tag>
    );
  // With no majority, neither side is marked as the right one.
  if (outcome === 'disagreed' && hash) return <code>{hash.slice(0, 12)}…</code>;
  if (stance === 'differs' && outcome !== 'asking')
    return (
      <Tag tone="warn" icon="alert">
        Differs
      </Tag>
    );
  return (
    <Tag tone="good" icon="check">
      {outcome === 'agreed' || outcome === 'majority' ? 'Agrees' : 'Answered'}
    </Tag>
  );
}

export function ReplyRows({ replies, outcome }: { replies: Reply[]; outcome: SurveyOutcome }): JSX.Element {
  return (
    <ul class="rows">
      {replies.map((reply) => (
        <li key={reply.url}>
          <span>
            <b>{contained(reply.name)}</b> <span class="muted">{hostOf(reply.url)}</span>
            {reply.problem && <small>{sentence(reply.problem)}</small>}
          </span>
          <ReplyTag reply={reply} outcome={outcome} />
        </li>
      ))}
    </ul>
  );
}
