/** Schemas for the results of RPC methods, from Tendermint 0.34 to CometBFT 1.x. They keep only what we use. */
import * as v from 'valibot';
import { EMPTY } from '../base/bytes.js';
import { base64Bytes, listOf, type Schema, smallInteger } from '../base/schema.js';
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
