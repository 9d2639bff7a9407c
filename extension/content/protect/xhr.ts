/** `XMLHttpRequest` on a protected site. The browser's own object is opened as ever, and one that is none of ours is sent as ever. */
import { urlOf } from './answer.js';
import { rules, rulesKnown } from './line.js';
import { replace } from './replace.js';
import { type Opening, StandIn } from './xhr-stand-in.js';

interface Call extends Opening {
  standIn?: StandIn;
  /** Sent before the rules were known, and not yet by the browser or a stand-in. */
  isHeld?: boolean;
}

const calls = new WeakMap<XMLHttpRequest, Call>();
const mimeTypes = new WeakMap<XMLHttpRequest, string>();

function demandUnsent(xhr: XMLHttpRequest): void {
  const call = calls.get(xhr);
  if (call?.isHeld || call?.standIn) throw new DOMException("The object's state must be OPENED.", 'InvalidStateError');
}

function open(xhr: XMLHttpRequest, args: unknown[], original: () => unknown): void {
  const [method, text, isAsync] = args;
  const url = urlOf(text);
  const last = calls.get(xhr);
  const wasPastOpened = last?.standIn && xhr.readyState !== xhr.OPENED;
  last?.standIn?.leave();
  // The browser's `open` fires an event, and a listener may send from it. A synchronous request cannot wait for a proof.
  if (url && (args.length < 3 || isAsync)) calls.set(xhr, { method: String(method), url, headers: [] });
  else calls.delete(xhr);
  const wasOpened = xhr.readyState === xhr.OPENED;
  try {
    original();
  } catch (error) {
    if (last) calls.set(xhr, last);
    else calls.delete(xhr);
    throw error;
  }
  if (wasPastOpened && wasOpened) xhr.dispatchEvent(new Event('readystatechange'));
}

function standIn(xhr: XMLHttpRequest, call: Call): StandIn {
  call.isHeld = false;
  call.standIn = new StandIn(xhr, call, () => mimeTypes.get(xhr));
  return call.standIn;
}

function send(xhr: XMLHttpRequest, [body]: unknown[], original: () => unknown): void {
  demandUnsent(xhr);
  const call = calls.get(xhr);
  if (!call || xhr.readyState !== xhr.OPENED) return void original();
  const decide = (): void => {
    call.isHeld = false;
    if (rules?.isOurs(call.url, typeof body === 'string' ? body : undefined)) standIn(xhr, call).send(body);
    else {
      calls.delete(xhr);
      original();
    }
  };
  if (rules) decide();
  else {
    call.isHeld = true;
    void rulesKnown.then(() => calls.get(xhr) === call && call.isHeld && decide());
  }
}

function abort(xhr: XMLHttpRequest, _: unknown[], original: () => unknown): void {
  const call = calls.get(xhr);
  if (call?.isHeld) standIn(xhr, call).start(null);
  if (call?.standIn) call.standIn.abort();
  else original();
}

export function wrapXhr(): () => void {
  const { prototype } = XMLHttpRequest;
  const unwrappers = [
    replace(prototype, 'open', open),
    replace(prototype, 'send', send),
    replace(prototype, 'abort', abort),
    replace(prototype, 'setRequestHeader', (xhr, [name, value], original) => {
      demandUnsent(xhr);
      original();
      calls.get(xhr)?.headers.push([String(name), String(value)]);
    }),
    replace(prototype, 'overrideMimeType', (xhr, [type], original) => {
      original();
      mimeTypes.set(xhr, String(type));
    }),
  ];
  return () => {
    for (const unwrap of unwrappers) unwrap();
  };
}
