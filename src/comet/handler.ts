import * as v from 'valibot';
import { parseWith, type Schema, smallInteger } from '../base/schema.js';
import type { ProvenState } from '../state/proven-state.js';
import type { SentTxs } from '../state/sent-txs.js';
import type { Session } from '../state/session.js';
import type { RpcAnswer } from '../state/verified.js';

export interface RpcCall {
  session: Session;
  proven: ProvenState;
  sent: SentTxs;
  method: string;
  params: Record<string, unknown>;
  allowUnverified: boolean;
}

/** Answers from proofs, or returns the name of what cannot be proven. Only that return can lead to an unverified answer. */
export type RpcHandler = (call: RpcCall) => Promise<RpcAnswer | { unprovable: string }>;

export const paramsOf = <T>({ method, params }: RpcCall, schema: Schema<T>): T =>
  parseWith(schema, params, 'INVALID_REQUEST', `Invalid params for rpc ${method}`);

/** To a node, no height and height 0 both mean the latest. */
export const optionalHeight: Schema<number | undefined> = v.pipe(
  v.nullish(smallInteger(0), 0),
  v.transform((height) => height || undefined),
);
