/** What `query_chain` hands a contract, and the shape of whatever answers one kind of query. */
import * as v from 'valibot';
import { toBase64, utf8 } from '../base/bytes.js';
import type { Schema } from '../base/schema.js';
import type { Address } from '../cosmos/address.js';
import { accountAddress } from './account-address.js';
import type { ChainView } from './chain-view.js';
import type { Ending } from './job.js';

export interface Caller {
  view: ChainView;
  prefix: string;
  /** Undefined if it is proven that there is no such contract. */
  runQuery(contract: Address, message: Uint8Array): Promise<Ending | undefined>;
}

export type Reply = { ok: { ok: string } | { error: string } } | { error: object };
export type Handler = (caller: Caller, fields: unknown) => Reply | Promise<Reply> | undefined;

export const INVALID_ADDRESS: Reply = { ok: { error: 'codespace: sdk, code: 7' } };

export const bytes = (value: Uint8Array): Reply => ({ ok: { ok: toBase64(value) } });
export const json = (value: object): Reply => bytes(utf8(JSON.stringify(value)));

/** A request that does not fit its schema is not one that we know how to prove. */
export function taking<T>(schema: Schema<T>, answer: (caller: Caller, fields: T) => Promise<Reply>): Handler {
  return (caller, fields) => {
    const parsed = v.safeParse(schema, fields);
    return parsed.success ? answer(caller, parsed.output) : undefined;
  };
}

/** For a request about the address in one of its fields. */
export function about<T extends object>(
  field: string,
  schema: Schema<T>,
  answer: (caller: Caller, address: Address, fields: T) => Promise<Reply>,
): Handler {
  const naming = v.object({ [field]: v.string() });
  return (caller, fields) => {
    const parsed = v.safeParse(schema, fields);
    if (!parsed.success || !v.is(naming, fields)) return undefined;
    const address = accountAddress(fields[field] as string, caller.prefix);
    return 'problem' in address ? INVALID_ADDRESS : answer(caller, address, parsed.output);
  };
}
