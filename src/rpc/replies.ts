/** Schemas for the results of RPC methods, from Tendermint 0.34 to CometBFT 1.x. They keep only what we use. */
import * as v from 'valibot';
import { EMPTY } from '../base/bytes.js';
import { base64Bytes, integer, listOf, type Schema, smallInteger } from '../base/schema.js';
import { headerSchema, signedHeaderSchema, validatorListSchema } from '../block/from-json.js';

export interface ProofOp {
  type: string;
  key: Uint8Array;
  data: Uint8Array;
}

/** Go writes empty bytes as `null`. */
const bytes: Schema<Uint8Array> = v.pipe(
  v.nullish(base64Bytes, null),
  v.transform((value) => value ?? EMPTY),
);

const proofOpList = listOf(v.object({ type: v.string(), key: bytes, data: bytes }));

export const proofOpsSchema: Schema<ProofOp[]> = v.pipe(
  v.object({ ops: proofOpList }),
  v.transform(({ ops }) => ops),
);

export const statusReply = v.object({ node_info: v.object({ network: v.string(), version: v.string() }) });
export const headerReply = v.object({ header: v.nullish(headerSchema) });
export const commitReply = v.nullable(v.object({ signed_header: signedHeaderSchema }));
export const validatorsReply = v.object({ validators: validatorListSchema, total: smallInteger(0) });
export const blockchainReply = v.object({ block_metas: listOf(v.object({ header: headerSchema })) });

export const queryReply = v.object({
  response: v.object({
    code: v.nullish(smallInteger(0), 0),
    codespace: v.nullish(v.string(), ''),
    log: v.nullish(v.string(), ''),
    height: v.nullish(smallInteger(0), 0),
    value: bytes,
    proofOps: v.nullish(proofOpsSchema),
    proof_ops: v.nullish(proofOpsSchema),
  }),
});

/** The part of a transaction's result that the next header covers. */
export interface TxResult {
  code: number;
  data: Uint8Array;
  gasWanted: bigint;
  gasUsed: bigint;
}

const text = v.nullish(v.string(), '');
const int64 = v.nullish(integer(-(2n ** 63n), 2n ** 63n - 1n), 0);
const code = v.nullish(smallInteger(0, 2 ** 32 - 1), 0);

const unprovenEntries = {
  log: text,
  codespace: text,
  events: v.fallback(listOf(v.object({ type: text, attributes: listOf(v.object({ key: text, value: text })) })), []),
};
const unprovenOutput = v.object(unprovenEntries);

/** The part that no hash covers. */
export type UnprovenOutput = v.InferOutput<typeof unprovenOutput>;

const txResult: Schema<TxResult & { unproven: UnprovenOutput }> = v.pipe(
  v.object({ code, data: bytes, gas_wanted: int64, gas_used: int64, ...unprovenEntries }),
  v.transform(({ code, data, gas_wanted, gas_used, ...unproven }) => ({
    code,
    data,
    gasWanted: gas_wanted,
    gasUsed: gas_used,
    unproven,
  })),
);

export const blockResultsReply = v.looseObject({ txs_results: listOf(txResult) });

export const blockReply = v.object({
  block: v.nullish(v.object({ data: v.object({ txs: listOf(bytes), square_size: v.optional(v.unknown()) }) })),
});

/** A node that has pruned the block sends an empty proof, and Celestia one of another kind. Both read as none. */
const txPath = v.fallback(
  v.optional(v.object({ proof: v.object({ index: smallInteger(0), total: smallInteger(1), aunts: listOf(bytes) }) })),
  undefined,
);

export const txReply = v.object({ height: smallInteger(1), tx: bytes, tx_result: unprovenOutput, proof: txPath });

export const broadcastReply = v.object({ code, log: text, codespace: text });
