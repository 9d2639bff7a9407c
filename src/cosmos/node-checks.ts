/** What a node refuses though it could be answered: an address with the wrong prefix, and a denomination that no chain allows. */
import { inBackground } from '../base/async.js';
import { decode, encode, type Init, type Messages } from '../codec/codec.js';
import { methodAt } from '../codec/registry.js';
import { readAddress } from './address.js';
import { accountPrefix } from './modules/auth.js';
import type { Path } from './query.js';
import { invalidArgument, moduleError, plainError, QueryError, UNDECODABLE } from './query-errors.js';
import { isFromSdk } from './release.js';
import type { SdkState } from './sdk-state.js';

const ADDRESS_FIELD = /addr|voter|depositor|granter|grantee/i;

function prefixOf(text: unknown): string | undefined {
  try {
    return readAddress(String(text)).prefix;
  } catch {
    return undefined;
  }
}

const suffixOf = (field: string): string =>
  /validator/i.test(field) ? 'valoper' : /^cons/.test(field) ? 'valcons' : '';

/** A few chains spell validators in their own way, so only what is plainly wrong counts there. */
const isForeign = (prefix: string, own: string, suffix: string): boolean =>
  prefix !== own + suffix && (!suffix || prefix === own || /val(oper|cons)$/.test(prefix));

/** `unreadable` is the query's error for an address that cannot be read at all, which shows how its handler wraps one. */
function wrongPrefix({ onNode }: QueryError, expected: string, got: string, hasCodec: boolean): QueryError {
  const mismatch = `hrp does not match bech32 prefix: expected '${expected}' got '${got}'`;
  const text = hasCodec
    ? `${mismatch}: internal logic error`
    : `invalid Bech32 prefix; expected ${expected}, got ${got}`;
  const { abci, grpcStatus } = onNode;
  if (abci.log === plainError(UNDECODABLE).onNode.abci.log)
    return hasCodec ? moduleError('sdk', 35, 'internal logic error', mismatch) : plainError(text);
  return new QueryError({
    abci: { ...abci, log: abci.log.replace(UNDECODABLE, () => text) },
    grpcStatus: { ...grpcStatus, message: grpcStatus.message.replace(UNDECODABLE, () => text) },
  });
}

/** Runs a query beside the checks, which take one more proof. */
export async function withNodeChecks<T>(
  state: SdkState,
  path: Path,
  data: Uint8Array,
  run: (data: Uint8Array) => Promise<T>,
): Promise<T> {
  const reading = inBackground(run(data));
  const type = methodAt(path).input.typeName as keyof Messages;
  const request: Record<string, unknown> = decode(type, data);
  if (typeof request.denom === 'string' && !/^[a-zA-Z]./.test(request.denom))
    throw invalidArgument(`invalid denom: ${request.denom}`);

  const addresses = Object.entries(request).flatMap(([field, text]) => {
    const prefix = ADDRESS_FIELD.test(field) && prefixOf(text);
    return prefix ? [{ field, prefix, suffix: suffixOf(field) }] : [];
  });
  const own = addresses.length > 0 && (await accountPrefix(state));
  const foreign = own && addresses.find(({ prefix, suffix }) => isForeign(prefix, own, suffix));
  if (!foreign) return reading;

  const hasCodec = (await isFromSdk(state, '0.50')) && path.startsWith('/cosmos.');
  try {
    return await run(encode(type, { ...request, [foreign.field]: '?' } as Init<Messages[typeof type]>));
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw wrongPrefix(error, own + foreign.suffix, foreign.prefix, hasCodec);
  }
}
