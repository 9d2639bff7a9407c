/** Reads where the proxy listens and whom it serves. Each reader throws a phrase that follows a flag's name. */
import { isIPv4 } from 'node:net';
import { unquote } from '../../setup/pasted.js';

export interface ListenAddress {
  /** An IP address. */
  host: string;
  port: number;
}

/** Whether a URL's host name can mean only this machine, whatever a name server says. */
export const isLoopback = (hostname: string): boolean =>
  hostname === 'localhost' || hostname === '[::1]' || (isIPv4(hostname) && hostname.startsWith('127.'));

/** `tcp://localhost:8888`, `http://127.0.0.1:8888/`, `[::1]:8888`, `:8888` or `8888`. */
export function readListenAddress(text: string): ListenAddress {
  const [, name, digits] =
    /^(?:(?:tcp|http):\/\/)?(?:(\[[^\]]*\]|[^:/]*):)?(\d+)\/?$/.exec(unquote(text).toLowerCase()) ?? [];
  if (!digits) throw new Error('must be an address with a port, such as tcp://localhost:8888');
  const port = Number(digits);
  if (port > 65_535) throw new Error('must have a port from 0 to 65535');
  if (name && !isLoopback(name))
    throw new Error('must be on loopback (localhost, 127.0.0.1 or [::1]): a proven answer is not safe on a network');
  return { host: !name || name === 'localhost' ? '127.0.0.1' : name.replace(/[[\]]/g, ''), port };
}

/** A page's or an extension's origin as a browser spells it, from any URL within it. */
export function readOrigin(text: string): string {
  const given = unquote(text);
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url?.host || url.host.includes('*'))
    throw new Error('must name each origin with its scheme, such as https://app.example or http://localhost:5173');
  return `${url.protocol}//${url.host}`;
}
