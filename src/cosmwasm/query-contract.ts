import * as v from 'valibot';
import { ignore, inBackground } from '../base/async.js';
import { fromUtf8, toBase64, utf8 } from '../base/bytes.js';
import { hasCode, TenderlightError } from '../base/errors.js';
import { converted, excerpt, parseWith } from '../base/schema.js';
import type { Address } from '../cosmos/address.js';
import { readAddress } from '../cosmos/address.js';
import type { OfAddress, Provider, Verified } from '../provider/api.js';
import { ChainView } from './chain-view.js';
import { execute } from './execute.js';
import { CONTRACT_LIMITS } from './limits.js';

export interface ContractQuery extends OfAddress {
  query: unknown;
}

const LONGEST_ERROR_TEXT = 4000;

const targetSchema = v.strictObject({
  chainId: v.string(),
  address: v.pipe(v.string(), converted(readAddress)),
  height: v.optional(v.pipe(v.number(), v.safeInteger('must be a whole number'), v.minValue(1, 'must be 1 or more'))),
});

/** The nodes are asked the query beside the first proofs. Returns the check of our answer against theirs. */
function askNodes(view: ChainView, contract: Address, message: Uint8Array): (answer: Uint8Array) => Promise<void> {
  const check = async (answer?: Uint8Array): Promise<void> => {
    const params = { address: contract.text, query: toBase64(message), ...(answer && { answer: toBase64(answer) }) };
    await view.ask('checkSmartQuery', params).catch((error) => {
      // An older extension lacks the method, and a very long query or answer is past its limits. Then no opinion comes.
      if (!hasCode(error, 'INVALID_REQUEST', 'LIMIT_EXCEEDED')) throw error;
    });
  };
  check().catch(ignore);
  return check;
}

/** A smart query, from bytes to bytes. */
export async function queryBytes(
  provider: Pick<Provider, 'request'>,
  target: OfAddress,
  message: Uint8Array,
): Promise<Verified<Uint8Array>> {
  const { chainId, address, height } = parseWith(targetSchema, target, 'INVALID_REQUEST', 'Invalid contract query');
  if (message.length > CONTRACT_LIMITS.queryBytes)
    throw new TenderlightError(
      'LIMIT_EXCEEDED',
      `The query is longer than the limit of ${CONTRACT_LIMITS.queryBytes} bytes.`,
    );
  const at = (stateHeight: number): Promise<Verified<Uint8Array>> =>
    queryAt(new ChainView(provider, chainId, stateHeight), address, message);
  if (height) return at(height);

  // The reads go out at a guessed height while the latest block is still being verified. An older extension cannot guess.
  const guessing = provider.request({ method: 'guessHeight', params: { chainId } }).catch(ignore);
  const verifying = inBackground(provider.request({ method: 'getHeader', params: { chainId } }));
  const guess = (await guessing)?.height;
  const early = guess ? inBackground(at(guess)) : undefined;
  const latest = (await verifying).verification.height - 1;
  return early && guess === latest ? early : at(latest);
}

async function queryAt(view: ChainView, address: Address, message: Uint8Array): Promise<Verified<Uint8Array>> {
  const checkAnswer = askNodes(view, address, message);
  const ending = await execute(view, address, message);
  if (!ending) {
    // The provider knows whether that absence shows anything on this chain, and throws the error that fits.
    await view.ask('getContractCode', { address: address.text });
    throw new TenderlightError('NOT_FOUND', `There is no contract at ${address.text}.`);
  }
  // Side by side, since each is a trip to the extension. Whichever ends last would learn of a halt.
  const [verification] = await Promise.all([view.verification(), 'ok' in ending && checkAnswer(ending.ok)]);
  if ('ok' in ending) return { value: ending.ok, verification };
  const [what, text] = 'refusal' in ending ? ['refused the query', ending.refusal] : ['crashed', ending.crash];
  throw new TenderlightError('CONTRACT_ERROR', `The contract ${what}: ${excerpt(text, LONGEST_ERROR_TEXT)}`);
}

/** JSON.parse would round a 64-bit integer in silence. */
function parseExactly(json: string): unknown {
  const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
  return JSON.parse(
    json.replace(stringOrNumber, (token) =>
      /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
    ),
  );
}

/**
 * Answers a CosmWasm smart query by running the contract's proven code on its proven storage, at one height.
 * An integer in the answer that a JavaScript number cannot hold comes as a decimal string.
 *
 * @example
 * const { value } = await queryContract<{ balance: string }>(provider, { chainId, address: token, query: { balance: { address } } });
 */
export async function queryContract<T = unknown>(
  provider: Pick<Provider, 'request'>,
  params: ContractQuery,
): Promise<Verified<T>> {
  const schema = v.looseObject({ query: v.pipe(v.unknown(), v.stringifyJson(undefined, 'must be plain JSON')) });
  const { query, ...target } = parseWith(schema, params, 'INVALID_REQUEST', 'Invalid contract query');
  const { value, verification } = await queryBytes(provider, target as unknown as OfAddress, utf8(query));
  try {
    return { value: parseExactly(fromUtf8(value)) as T, verification };
  } catch {
    throw new TenderlightError('CONTRACT_ERROR', "The contract's answer is not JSON.");
  }
}
