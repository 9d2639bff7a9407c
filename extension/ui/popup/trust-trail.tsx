/** The chain of trust as a picture: the root, each skip as an arc with the share of trusted stake that signed, and the tip. */
import type { JSX } from 'preact';
import type { Segment } from '../../../src/host.js';
import type { ChainDetails } from '../../../src/index.js';
import { counted, number } from '../format.js';

const [WIDTH, HEIGHT, MARGIN, BASELINE, ARC] = [340, 84, 9, 46, 40];

function inWords({ from, to, steps, share }: Segment): string {
  const how =
    steps === 0
      ? 'verified earlier'
      : `${counted(steps, 'step')}, signed by ${steps > 1 ? 'at least ' : ''}${share}% of the trusted stake`;
  return `${number(from)} to ${number(to)}: ${how}.`;
}

export function TrustTrail({
  details: { rootHeight, trail, progress },
}: {
  details: ChainDetails;
}): JSX.Element | null {
  const last = progress?.trail.at(-1)?.to ?? rootHeight;
  const pending =
    progress && progress.target > last ? { from: last, to: progress.target, steps: 0, share: 0 } : undefined;
  const segments = [...(progress?.trail ?? trail), ...(pending ? [pending] : [])];
  const tip = segments.at(-1);
  if (!tip) return null;
  const x = (index: number): number => MARGIN + (index * (WIDTH - 2 * MARGIN)) / segments.length;
  const failed = progress?.tooFar;
  const caption = !pending
    ? 'Each arc shows the share of trusted stake that signed.'
    : failed
      ? `Only ${failed.share}% signed block ${number(failed.to)}, so a nearer one is tried.`
      : 'Verifying…';
  return (
    <figure class="trail">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={`Chain of trust. ${segments
          .filter((each) => each !== pending)
          .map(inWords)
          .join(' ')}`}
      >
        {segments.map((segment, index) => {
          const middle = (x(index) + x(index + 1)) / 2;
          return (
            <g key={segment.from} class={segment === pending ? 'pending' : ''}>
              <title>{segment === pending ? 'Not verified yet' : inWords(segment)}</title>
              <path d={`M${x(index)} ${BASELINE}Q${middle} ${BASELINE - ARC} ${x(index + 1)} ${BASELINE}`} />
              {segment.steps > 0 && (
                <text class="share" x={middle} y="18">
                  {segment.steps > 1 && segment.share < 100 && '≥'}
                  {segment.share}%
                </text>
              )}
              {segment.steps > 1 && (
                <text x={middle} y={BASELINE + 4}>
                  ×{segment.steps > 999 ? `${Math.round(segment.steps / 1000)}k` : segment.steps}
                </text>
              )}
            </g>
          );
        })}
        <rect x={MARGIN - 5.5} y={BASELINE - 5.5} width="11" height="11" rx="2" />
        {segments.map((segment, index) => (
          <circle
            key={segment.to}
            class={segment === pending ? 'pending' : ''}
            cx={x(index + 1)}
            cy={BASELINE}
            r={segment === tip ? 6 : 4}
          />
        ))}
        <text class="start" x="2" y="67">
          Root
        </text>
        <text class="start height" x="2" y="80">
          {number(rootHeight)}
        </text>
        <text class="end" x={WIDTH - 2} y="67">
          {pending ? 'Target' : 'Latest'}
        </text>
        <text class="end height" x={WIDTH - 2} y="80">
          {number(tip.to)}
        </text>
      </svg>
      <figcaption>{caption}</figcaption>
    </figure>
  );
}
