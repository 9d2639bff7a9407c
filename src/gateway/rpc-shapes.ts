/** The provider's `rpc` results, as far as the gateway reads them. */

import type { BlockId } from '../block/header.js';
import type { HeaderJson, ValidatorJson } from '../block/to-json.js';
import type { Backend, Rated } from './backend.js';
import type { AbciError, GrpcStatus } from './grpc-status.js';

export interface AbciResponse extends AbciError {
  value: string | null;
  height: string;
}

export interface EventJson {
  type: string;
  attributes: { key: string; value: string; index?: boolean }[];
}

export interface ResultJson {
  code: number;
  data: string | null;
  gas_wanted: string;
  gas_used: string;
  log: string;
  codespace: string;
  events: EventJson[];
}

export interface TxJson {
  hash: string;
  height: string;
  tx: string;
  tx_result: ResultJson;
}

export interface BlockJson {
  block_id: BlockId;
  block: { header: HeaderJson; data: { txs: string[] } };
}

export interface ValidatorsJson {
  block_height: string;
  validators: ValidatorJson[];
  total: string;
}

export interface BroadcastJson {
  hash: string;
  code: number;
  log: string;
  codespace: string;
}

export interface CommittedJson {
  hash: string;
  height: string;
  check_tx: Omit<BroadcastJson, 'hash'>;
  tx_result?: ResultJson;
}

/** What a gRPC query comes to. `abci` is the provider's own spelling of an error. */
export type GrpcReply = { status: Rated<unknown>['status']; height: number } & (
  | { response: Uint8Array }
  | { error: GrpcStatus; abci?: AbciError }
);

export type Service = (backend: Backend, request: Uint8Array, height: number | undefined) => Promise<GrpcReply>;
