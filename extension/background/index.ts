/** Each module adds its listeners as it loads, which the browser needs in order to wake the background for them. */
import browser from 'webextension-polyfill';
import './page-ports.js';
import './ui-calls.js';
import './upkeep.js';

browser.runtime.onInstalled.addListener(({ reason }) => {
  if (reason === 'install') void browser.tabs.create({ url: browser.runtime.getURL('ui/welcome.html') });
});
