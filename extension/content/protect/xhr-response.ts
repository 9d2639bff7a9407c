/** A body in each form that an XMLHttpRequest gives it. */

export interface Received {
  bytes: ArrayBuffer;
  /** The MIME type, with its charset. */
  type: string;
}

const essenceOf = (type: string): string => type.replace(/;.*/, '').trim().toLowerCase();

export function textOf({ bytes, type }: Received): string {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1]).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}

export function xmlOf(received: Received, responseType: XMLHttpRequestResponseType): Document | null {
  const type = essenceOf(received.type);
  const isHtml = type === 'text/html' && responseType === 'document';
  if (!isHtml && !/[/+]xml$/.test(type)) return null;
  const parsed = new DOMParser().parseFromString(textOf(received), isHtml ? type : 'text/xml');
  return isHtml || !parsed.querySelector('parsererror') ? parsed : null;
}

export function responseOf(received: Received, responseType: XMLHttpRequestResponseType): unknown {
  const { bytes, type } = received;
  if (responseType === 'arraybuffer') return bytes;
  if (responseType === 'blob') return new Blob([bytes], { type: essenceOf(type) });
  if (responseType === 'document') return xmlOf(received, responseType);
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return null;
  }
}
