import type { ComponentChildren, JSX } from 'preact';
import { contained } from '../../../src/base/outside-text.js';
import { Icon, type IconName } from './icon.js';

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

const ICONS: Record<Tone, IconName> = { good: 'check', warn: 'alert', bad: 'alert', plain: 'info' };

export function Notice({
  tone,
  title,
  children,
}: {
  tone: Tone;
  title?: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon name={ICONS[tone]} />
      <div>
        {title && <strong>{title}</strong>}
        {children}
      </div>
    </div>
  );
}

export function Failure({ error }: { error: string | undefined }): JSX.Element | null {
  return error ? (
    <Notice tone="bad">
      <p>{contained(error)}</p>
    </Notice>
  ) : null;
}

export function Tag({
  tone,
  icon,
  children,
}: {
  tone: Tone;
  icon: IconName;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <span class={`tag ${tone}`}>
      <Icon name={icon} />
      {children}
    </span>
  );
}
