/** A query's error has two forms: gRPC's, which REST shows, and the SDK's code and log, which `abci_query` shows. */

export const GRPC_CODES = [
  'OK',
  'Canceled',
  'Unknown',
  'InvalidArgument',
  'DeadlineExceeded',
  'NotFound',
  'AlreadyExists',
  'PermissionDenied',
  'ResourceExhausted',
  'FailedPrecondition',
  'Aborted',
  'OutOfRange',
  'Unimplemented',
  'Internal',
  'Unavailable',
  'DataLoss',
  'Unauthenticated',
] as const;

export type GrpcCode = (typeof GRPC_CODES)[number];

export interface GrpcStatus {
  code: GrpcCode;
  message: string;
}

export interface AbciError {
  code: number;
  log: string;
  codespace: string;
}

const HTTP_STATUSES: Partial<Record<GrpcCode, number>> = {
  InvalidArgument: 400,
  FailedPrecondition: 400,
  OutOfRange: 400,
  Unauthenticated: 401,
  PermissionDenied: 403,
  NotFound: 404,
  AlreadyExists: 409,
  ResourceExhausted: 429,
  Unimplemented: 501,
  Unavailable: 503,
};

export const httpStatusOf = ({ code }: GrpcStatus): number => HTTP_STATUSES[code] ?? 500;

export const restError = ({ code, message }: GrpcStatus): string =>
  JSON.stringify({ code: GRPC_CODES.indexOf(code), message, details: [] });

export function toAbciError({ code, message }: GrpcStatus): AbciError {
  const [sdkCode, kind] =
    code === 'NotFound'
      ? [22, 'key not found']
      : code === 'InvalidArgument'
        ? [18, 'invalid request']
        : [6, 'unknown request'];
  return { code: sdkCode, codespace: 'sdk', log: `rpc error: code = ${code} desc = ${message}: ${kind}` };
}

export function fromAbciError({ log }: AbciError): GrpcStatus {
  const own = log.replace(/: (key not found|invalid request|unknown request|unauthorized)$/, '');
  const [, name, message = own] = /^rpc error: code = (\w+) desc = (.*)$/s.exec(own) ?? [];
  return { code: GRPC_CODES.find((code) => code === name) ?? 'Unknown', message };
}
