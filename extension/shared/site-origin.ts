/** The origin of a web page's URL, or undefined for anything else. */
export function siteOriginOf(url: string): string | undefined {
  try {
    return /^https?:/.test(url) ? new URL(url).origin : undefined;
  } catch {
    return undefined;
  }
}
