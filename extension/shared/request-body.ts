import type { WebRequest } from 'webextension-polyfill';

const READ_BYTES = 100_000;

/** The beginning of a body that the browser reports. */
export function bodyOf({ requestBody }: WebRequest.OnBeforeRequestDetailsType): string {
  const bytes = requestBody?.raw?.[0]?.bytes as ArrayBuffer | undefined;
  // JSON that is sent as a form comes as the name of a field.
  return bytes ? new TextDecoder().decode(bytes.slice(0, READ_BYTES)) : Object.keys(requestBody?.formData ?? {}).join();
}
