/** These run in a page, and write down all that a script can see of requests to `targets`. */

export async function xhrTraces(targets) {
  const EVENTS = ['readystatechange', 'loadstart', 'progress', 'abort', 'error', 'timeout', 'load', 'loadend'];
  const attempt = (step) => {
    try {
      return step();
    } catch ({ name }) {
      return name;
    }
  };
  async function shown(value) {
    if (value instanceof Blob) return `blob ${value.type} ${await value.text()}`;
    if (value instanceof ArrayBuffer) return `bytes ${new TextDecoder().decode(value)}`;
    return value instanceof Document ? `document ${value.documentElement.textContent}` : value;
  }

  /** `next` acts once the request is sent, and `on` at its first event of some type and state. */
  async function trace(url, { method = 'GET', body, next, on = {}, ends = 1, ...fields } = {}) {
    const xhr = new XMLHttpRequest();
    const log = [];
    const ended = new Promise((resolve) =>
      xhr.addEventListener('loadend', () => --ends === 0 && setTimeout(resolve, 20)),
    );
    for (const type of EVENTS) {
      xhr.addEventListener(type, (event) => {
        const sizes = type === 'load' ? `${event.loaded}/${event.total}` : '';
        log.push(`${type} ${xhr.readyState} ${xhr.status} ${event.constructor.name} ${sizes}`);
        const key = `${type} ${xhr.readyState}`;
        const step = on[key];
        delete on[key];
        step?.(xhr);
      });
      if (body) xhr.upload.addEventListener(type, () => log.push(`upload ${type}`));
    }
    xhr.open(method, url);
    Object.assign(xhr, fields).send(body);
    log.push(
      attempt(() => xhr.send()),
      attempt(() => xhr.setRequestHeader('a', 'b')),
      await shown(xhr.response),
    );
    next?.(xhr);
    await ended;
    return {
      // How many pieces a body comes in is up to the network.
      log: log.filter(
        (line, index) => !/^(progress|readystatechange 3|upload progress)/.test(line) || log.indexOf(line) === index,
      ),
      end: [xhr.readyState, xhr.status, xhr.statusText, [url, targets.missing].indexOf(xhr.responseURL)],
      headers: ['Content-Type', 'content-length', 'absent'].map((name) => xhr.getResponseHeader(name)),
      allHeaders: xhr.getAllResponseHeaders().match(/^content-.*\r\n/gm),
      response: await shown(xhr.response),
      text: attempt(() => xhr.responseText),
      xml: await shown(attempt(() => xhr.responseXML)),
    };
  }

  const again = (xhr) => {
    xhr.open('GET', targets.missing);
    xhr.send();
  };
  const abort = (xhr) => xhr.abort();
  const traces = {
    head: trace(targets.missing, { method: 'HEAD' }),
    upload: trace(targets.echo, { method: 'POST', body: 'é' }),
    timeout: trace(targets.slow, { timeout: 100 }),
    lateTimeout: trace(`${targets.slow}?late`, { next: (xhr) => Object.assign(xhr, { timeout: 100 }) }),
    abort: trace(targets.json, { next: abort }),
    abortWaiting: trace(`${targets.slow}?abort`, { next: (xhr) => setTimeout(abort, 100, xhr) }),
    abortAtHeaders: trace(targets.json, { on: { 'readystatechange 2': abort } }),
    reopened: trace(targets.json, { next: again }),
    reused: trace(targets.json, { on: { 'loadend 4': again }, ends: 2 }),
    notJson: trace(targets.missing, { responseType: 'json' }),
  };
  for (const name of ['empty', 'missing', 'xml', 'moved', 'forbidden']) traces[name] = trace(targets[name]);
  for (const responseType of ['', 'text', 'json', 'arraybuffer', 'blob', 'document'])
    traces[`as ${responseType}`] = trace(targets.json, { responseType });
  return Object.fromEntries(await Promise.all(Object.entries(traces).map(async ([name, each]) => [name, await each])));
}

export async function fetchTraces(targets) {
  const nameOf = (error) => error.name ?? error;
  async function trace(input, init) {
    const reply = await fetch(input, init);
    const { status, statusText, ok, type, redirected, url } = reply;
    const copy = reply.clone();
    return {
      head: [
        reply instanceof Response,
        status,
        statusText,
        ok,
        type,
        redirected,
        url === (input.url ?? input).replace(/#.*/, '') || url,
      ],
      headers: ['content-type', 'content-length'].map((name) => reply.headers.get(name)),
      body: [reply.bodyUsed, await reply.text(), await reply.text().catch(nameOf)],
      copy: [copy.url === url, (await copy.blob()).size],
      isRequestUsed: input.bodyUsed,
    };
  }
  async function abortedAfter(step, url) {
    const life = new AbortController();
    const asking = fetch(url, { signal: life.signal });
    await step(asking);
    life.abort('my reason');
    return (await asking).text().catch(() => 'the body is gone');
  }
  const traces = {
    fragment: trace(`${targets.json}#part`),
    request: trace(new Request(targets.json)),
    posted: trace(new Request(targets.echo, { method: 'POST', body: 'é' })),
    form: trace(targets.echo, { method: 'POST', body: new URLSearchParams({ a: 'é' }) }),
    bodyOnGet: trace(targets.json, { body: 'a' }),
    redirectRefused: trace(targets.moved, { redirect: 'error' }),
    opaque: trace(targets.missing, { mode: 'no-cors' }),
    abortedBefore: trace(targets.json, { signal: AbortSignal.abort() }),
    abortedAtOnce: abortedAfter(() => {}, targets.json),
    abortedUnread: abortedAfter((asking) => asking, targets.json),
    timeout: trace(targets.slow, { signal: AbortSignal.timeout(100) }),
    streamed: fetch(targets.json).then(({ body }) => new Response(body).json()),
  };
  for (const name of ['json', 'empty', 'missing', 'moved', 'forbidden']) traces[name] = trace(targets[name]);
  const settled = Object.entries(traces).map(async ([name, each]) => [name, await each.catch(nameOf)]);
  return Object.fromEntries(await Promise.all(settled));
}
