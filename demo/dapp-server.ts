/** Serves the example dApp, its setup, the lie switch, and the RPC from the page's own origin (nodes have CORS off). */
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { json, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { type LoopbackServer, sendJson, serve } from './loopback.js';
import type { LyingProxy } from './lying-proxy.js';
import type { DemoSetup } from './setup.js';

const BUILT = fileURLToPath(new URL('../dist/demo', import.meta.url));
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

export function serveDapp(setup: DemoSetup, proxy: LyingProxy): Promise<LoopbackServer> {
  return serve(async (request, response) => {
    // Parsing the URL resolves any "..", so the path cannot leave the folder.
    const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
    if (pathname === '/setup') return sendJson(response, { ...setup, isLying: proxy.isLying });
    if (pathname === '/rpc')
      return sendJson(response, await (await fetch(proxy.url, { method: 'POST', body: await text(request) })).json());
    if (pathname === '/lie') {
      proxy.isLying = (await json(request)) === true;
      return sendJson(response, proxy.isLying);
    }
    const file = join(BUILT, pathname === '/' ? 'index.html' : pathname);
    const content = await readFile(file).catch(() => undefined);
    response
      .writeHead(content ? 200 : 404, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' })
      .end(content);
  });
}
