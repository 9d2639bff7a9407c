import { formatDuration } from '../../src/base/time.js';
import { secondsUntil } from '../shared/periods.js';
import type { ChainSettings } from '../shared/settings.js';

export const number = (value: number): string => value.toLocaleString('en');
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${number(count)} ${count === 1 ? one : many}`;
export const ago = (time: string): string =>
  secondsUntil(time) > -1 ? 'just now' : `${formatDuration(-secondsUntil(time))} ago`;
export const hostOf = (url: string): string => new URL(url).host;
export const sentence = (phrase: string): string =>
  `${phrase.charAt(0).toUpperCase()}${phrase.slice(1)}${phrase.endsWith('.') ? '' : '.'}`;

export function describeSource({ source, isImported }: ChainSettings): string {
  const origin =
    source.kind === 'typed'
      ? 'entered by hand'
      : source.kind === 'site'
        ? `supplied by ${source.origin}`
        : `agreed by ${source.operators.join(', ')}`;
  return isImported ? `From an imported file, which says: ${origin}` : sentence(origin).slice(0, -1);
}
