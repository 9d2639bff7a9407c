/** What can come of one call, whichever protocol it was asked in. Only `Unprovable` leads to the fallback. */
import { type ErrorJson, hasCode, toErrorJson } from '../base/errors.js';
import { Unprovable } from '../cosmos/query-errors.js';

export const STATUS_HEADER = 'Tenderlight-Status';

/** From the best to the worst. */
export const STATUSES = ['proven', 'partial', 'unverified', 'refused'] as const;
export type Status = (typeof STATUSES)[number];

export const worstOf = (statuses: readonly Status[]): Status =>
  STATUSES.findLast((status) => statuses.includes(status)) ?? 'proven';

/** A node would not understand the call either. */
export class Malformed extends Error {}

/** The provider's own checks of params name the field. Its other INVALID_REQUESTs, such as a repeated send, are refusals. */
export const isMalformed = (error: unknown): error is Error =>
  error instanceof Malformed || (hasCode(error, 'INVALID_REQUEST') && /^(Invalid |`)/.test(error.message));

export interface Refusal extends ErrorJson {
  httpStatus: 501 | 502 | 503;
  /** Begins with the code. */
  text: string;
}

export function refusalOf(error: unknown): Refusal {
  const { code, message } = toErrorJson(error);
  const mayPass = ['UNAVAILABLE', 'STALE', 'NO_WITNESS', 'HEIGHT_UNAVAILABLE', 'CLOCK_SKEW', 'TRUST_EXPIRED'].includes(
    code,
  );
  return {
    code,
    message,
    text: `${code}: ${message}`,
    httpStatus: error instanceof Unprovable ? 501 : mayPass ? 503 : 502,
  };
}

export interface Report {
  /** The gRPC path or the RPC method; empty for what is neither. */
  name: string;
  status: Status;
  error?: ErrorJson;
}

export function jsonResponse(
  json: string,
  status: Status,
  httpStatus = 200,
  headers: Record<string, string> = {},
): Response {
  return new Response(json, {
    status: httpStatus,
    headers: { 'content-type': 'application/json', ...headers, [STATUS_HEADER]: status },
  });
}

/** A fallback's reply as it is, but for the label, which it cannot set itself. */
export function labelled(reply: Response, status: Status): Response {
  const headers = new Headers(reply.headers);
  headers.set(STATUS_HEADER, status);
  // `fetch` has already undone these.
  for (const name of ['content-encoding', 'content-length', 'transfer-encoding']) headers.delete(name);
  return new Response(reply.body, { status: reply.status, statusText: reply.statusText, headers });
}
