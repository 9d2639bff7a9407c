/** Looks at whom a tab talks to, only while the popup is open on it. Nothing is put into the page, and nothing is kept. */
import { useEffect, useState } from 'preact/hooks';
import browser, { type WebRequest } from 'webextension-polyfill';
import { ignore } from '../../../src/base/async.js';
import { isRpcCall } from '../../shared/cosmos-requests.js';
import type { Sighting } from '../../shared/known-servers.js';
import { bodyOf } from '../../shared/request-body.js';
import { siteOriginOf } from '../../shared/site-origin.js';

const KEPT_SIGHTINGS = 1000;

/** Runs in the tab, so it uses nothing from outside itself. */
function requestsSoFar(): string[] {
  return (performance.getEntriesByType('resource') as PerformanceResourceTiming[])
    .filter(({ initiatorType }) => ['fetch', 'xmlhttprequest'].includes(initiatorType))
    .map(({ name }) => name);
}

/** Undefined until the page's past requests have been read. The browser's record of those lacks bodies, so new ones are watched too. */
export function useSightings(tabId: number | undefined): Sighting[] | undefined {
  const [past, setPast] = useState<Sighting[]>();
  const [fresh, setFresh] = useState<Sighting[]>([]);
  useEffect(() => {
    if (tabId === undefined) return setPast([]);
    void browser.scripting
      .executeScript({ target: { tabId, allFrames: true }, func: requestsSoFar, injectImmediately: true })
      .catch(ignore)
      .then((frames = []) => {
        const urls = frames.flatMap(({ result }) => (result ?? []) as string[]).filter(siteOriginOf);
        setPast([...new Set(urls)].map((url) => ({ url })));
      });

    function watch(details: WebRequest.OnBeforeRequestDetailsType): void {
      const seen = { url: details.url, isCall: isRpcCall(bodyOf(details)) };
      const isSame = ({ url, isCall }: Sighting): boolean => url === seen.url && isCall === seen.isCall;
      setFresh((held) => (held.length >= KEPT_SIGHTINGS || held.some(isSame) ? held : [...held, seen]));
    }
    const filter: WebRequest.RequestFilter = { tabId, urls: ['http://*/*', 'https://*/*'], types: ['xmlhttprequest'] };
    browser.webRequest.onBeforeRequest.addListener(watch, filter, ['requestBody']);
    return () => browser.webRequest.onBeforeRequest.removeListener(watch);
  }, [tabId]);
  return past && [...past, ...fresh];
}
