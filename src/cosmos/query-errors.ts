/** The two ways in which a query ends without a response, other than a failure to prove it. */
import { messageOf, TenderlightError } from '../base/errors.js';
import { type Address, readAddress } from './address.js';
import { DENOM } from './keys.js';

/** Thrown on account of the request, the profile or proven state, and never of anything that an endpoint says. */
export class Unprovable extends TenderlightError {
  /** `reason` is whole sentences. */
  constructor(reason: string) {
    super('UNVERIFIABLE', reason);
  }
}

export interface NodeError {
  /** As `abci_query` tells it. */
  abci: { code: number; log: string };
  /** As gRPC and REST tell it. */
  grpcStatus: { code: number; message: string };
}

/** The error that an honest node gives for this request on this state. */
export class QueryError extends TenderlightError {
  readonly onNode: NodeError;

  constructor(
    onNode: NodeError,
    message = onNode.grpcStatus.message,
    code: 'INVALID_REQUEST' | 'NOT_FOUND' = 'INVALID_REQUEST',
  ) {
    super(code, message);
    this.onNode = onNode;
  }
}

/** baseapp wraps a query's error in one of these three of its own. */
const unknownRequest = (text: string) => ({ code: 6, log: `${text}: unknown request` });
const invalidRequest = (text: string) => ({ code: 18, log: `${text}: invalid request` });
const keyNotFound = (text: string) => ({ code: 22, log: `${text}: key not found` });

export type Refusal = (text: string) => QueryError;

const status =
  (name: string, code: number, wrap: (text: string) => NodeError['abci']): Refusal =>
  (message) =>
    new QueryError({ abci: wrap(`rpc error: code = ${name} desc = ${message}`), grpcStatus: { code, message } });

export const invalidArgument: Refusal = status('InvalidArgument', 3, invalidRequest);
export const notFound: Refusal = status('NotFound', 5, keyNotFound);
export const internal: Refusal = status('Internal', 13, unknownRequest);

const UNKNOWN = 2;

/** A Go error that has no gRPC status. */
export const plainError: Refusal = (message) =>
  new QueryError({ abci: invalidRequest(message), grpcStatus: { code: UNKNOWN, message } });

/** One of the errors that a module registers, perhaps wrapped in a detail. */
export function moduleError(codespace: string, code: number, description: string, detail?: string): QueryError {
  const message = `codespace ${codespace} code ${code}: ${description}${detail ? `: ${detail}` : ''}`;
  const abci = unknownRequest(detail ? `${detail}: ${description}` : description);
  return new QueryError({ abci, grpcStatus: { code: UNKNOWN, message } });
}

/** For a query that the module's proven version does not have. */
export const noSuchQuery = (): QueryError =>
  new QueryError({ abci: unknownRequest('unknown query path'), grpcStatus: { code: 12, message: 'Not Implemented' } });

export function refuse(error: QueryError): never {
  throw error;
}

export const UNDECODABLE = 'decoding bech32 failed';

/** `ifEmpty` is the text of the handlers that look for an empty field first. */
export function addressIn(text: string, ifEmpty?: string, refusal: Refusal = plainError): Address {
  if (!text && ifEmpty) throw invalidArgument(ifEmpty);
  try {
    return readAddress(text);
  } catch (error) {
    const { onNode } = refusal(text.trim() ? UNDECODABLE : 'empty address string is not allowed');
    throw new QueryError(onNode, `\`address\` ${messageOf(error)}`);
  }
}

export const denomIn = (denom: string): string =>
  DENOM.test(denom)
    ? denom
    : refuse(new QueryError(invalidArgument(`invalid denom: ${denom}`).onNode, '`denom` is not a denomination'));
