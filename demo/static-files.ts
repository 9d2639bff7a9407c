import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** Parsing the URL resolves any "..", so the path cannot leave a folder. */
export const pathnameOf = (request: IncomingMessage): string =>
  new URL(request.url ?? '/', 'http://127.0.0.1').pathname;

export async function sendFile(response: ServerResponse, folder: string, pathname: string): Promise<void> {
  const file = join(folder, pathname === '/' ? 'index.html' : pathname);
  const content = await readFile(file).catch(() => undefined);
  response
    .writeHead(content ? 200 : 404, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' })
    .end(content);
}
