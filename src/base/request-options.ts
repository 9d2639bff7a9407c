/** What another request needs, beside a URL and a body, to be sent as this one would be. */
export function optionsOf(request: Request): RequestInit {
  const { method, headers, credentials, mode, cache, redirect, referrer, referrerPolicy, signal } = request;
  return { method, headers, credentials, mode, cache, redirect, referrer, referrerPolicy, signal };
}
