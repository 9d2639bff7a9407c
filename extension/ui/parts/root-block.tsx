import type { JSX } from 'preact';
import type { ChainSettings } from '../../shared/settings.js';
import { number } from '../format.js';

export function RootBlock({ height, hash }: ChainSettings['trust']): JSX.Element {
  return (
    <>
      Block {number(height)} <code>{hash}</code>
    </>
  );
}
