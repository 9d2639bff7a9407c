import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { usePolled } from '../hooks.js';
import { Notice } from './notice.js';

const HOSTS = { origins: browser.runtime.getManifest().host_permissions };

function HostAccess(): JSX.Element | null {
  if (usePolled(() => browser.permissions.contains(HOSTS)).value !== false) return null;
  return (
    <Notice tone="warn" title="Site access is turned off">
      <p>Without it, sites cannot find Tenderlight, and most chains' servers cannot be reached.</p>
      <button type="button" id="host-access" onClick={() => browser.permissions.request(HOSTS)}>
        Turn on site access
      </button>
    </Notice>
  );
}

export function Frame({ links, children }: { links?: ComponentChildren; children: ComponentChildren }): JSX.Element {
  return (
    <>
      <header>
        <span class="brand">
          <img src="/icons/icon.svg" alt="" />
          Tenderlight
        </span>
        {links && <nav>{links}</nav>}
      </header>
      <main>
        <HostAccess />
        {children}
      </main>
    </>
  );
}

/** A step's heading takes the focus, because the control that led here is gone. */
export function StepHeading({ children }: { children: ComponentChildren }): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  return (
    <h1 tabIndex={-1} ref={heading}>
      {children}
    </h1>
  );
}

export function Facts({ rows }: { rows: Record<string, ComponentChildren> }): JSX.Element {
  return (
    <dl class="facts">
      {Object.entries(rows).map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
