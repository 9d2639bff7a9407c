import type { JSX } from 'preact';

const PATHS = {
  check: 'm3 8.5 3.5 3.5L13 4.5',
  cross: 'm4 4 8 8m0-8-8 8',
  clock: 'M8 4.5V8l2.5 1.5M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0',
  alert: 'M8 6v3.5m0 2v.1M8 1.8 14.8 14H1.2z',
  turning: 'M13.5 8A5.5 5.5 0 1 1 8 2.5',
  dash: 'M4 8h8',
  offline: 'm3.8 3.8 8.4 8.4M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0',
  info: 'M8 7.5V11m0-6v.1M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0',
};

export type IconName = keyof typeof PATHS;

/** Decoration only: words always stand beside it. */
export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
