import { TenderlightError } from '../base/errors.js';
import type { Provider } from '../provider/api.js';

export const REQUEST_EVENT = 'tenderlight:requestProvider';
export const ANNOUNCE_EVENT = 'tenderlight:announceProvider';

export interface Announcement {
  info: { name: string; version: string };
  provider: Provider;
}

declare global {
  interface Window {
    tenderlight?: Provider;
  }
}

/**
 * The extension's provider, found in the style of EIP-6963. Rejects with `UNAVAILABLE` if none announces itself in time.
 *
 * @example
 * const provider = await getProvider();
 * await provider.request({ method: 'connect', params: { chainId: 'cosmoshub-4' } });
 */
export function getProvider({ timeoutMs = 1000 } = {}): Promise<Provider> {
  return new Promise((resolve, reject) => {
    const absent = new TenderlightError(
      'UNAVAILABLE',
      'The Tenderlight extension is not in this page. Install it, or use createProvider.',
    );
    if (typeof window === 'undefined') throw absent;
    const settle = (event?: Event): void => {
      clearTimeout(timer);
      window.removeEventListener(ANNOUNCE_EVENT, settle);
      const provider = (event as CustomEvent<Announcement> | undefined)?.detail?.provider ?? window.tenderlight;
      if (provider) resolve(provider);
      else reject(absent);
    };
    const timer = setTimeout(() => settle(), timeoutMs);
    window.addEventListener(ANNOUNCE_EVENT, settle);
    window.dispatchEvent(new Event(REQUEST_EVENT));
  });
}
