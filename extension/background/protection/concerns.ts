import { type Concern, concernsOf } from '../../shared/cosmos-requests.js';
import type { Protection } from '../../shared/settings.js';

const searches = new WeakMap<Protection, ReturnType<typeof concernsOf>>();

/** The same test as the wrapper's, which a page could have changed. */
export function concernOf(protection: Protection, url: URL, body?: string): Concern {
  const search = searches.get(protection) ?? concernsOf(protection.bindings, protection.origin);
  searches.set(protection, search);
  return search(url, body);
}
