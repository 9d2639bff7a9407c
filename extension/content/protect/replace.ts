/**
 * Puts a wrapper, with the original's name and length, in the place of a method. Returns the way back, which leaves alone
 * a wrapper that the page has since put over ours.
 */
export function replace<T extends object>(
  owner: T,
  name: keyof T,
  wrapper: (self: T, args: unknown[], original: () => unknown) => unknown,
): () => void {
  const original = owner[name] as (...args: unknown[]) => unknown;
  const wrapped = new Proxy(original, {
    apply: (_, self, args) => wrapper(self, args, () => Reflect.apply(original, self, args)),
  });
  Object.assign(owner, { [name]: wrapped });
  return () => void (owner[name] === wrapped && Object.assign(owner, { [name]: original }));
}
