/** The provider's `rpc` results, as far as the gateway reads them. */

import type { BlockId } from '../block/header.js';
import type { HeaderJson, ValidatorJson } from '../block/to-json.js';
import type { NodeError, QueryError } from '../cosmos/query-errors.js';
import type { Backend, Rated } from './backend.js';

export interface AbciResponse {
  code: number;
  log: string;
  codespace: string;
  grpcStatus?: NodeError['grpcStatus'];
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

/** What a gRPC query comes to. */
export type GrpcReply = { status: Rated<unknown>['status']; height: number } & (
  | { response: Uint8Array }
  | { error: NodeError; codespace: string }
);

export type Service = (backend: Backend, request: Uint8Array, height: number | undefined) => Promise<GrpcReply>;

/** An honest node's own error, which the request or proven state brings about. */
export const failure = ({ onNode }: QueryError, height = 0): GrpcReply => ({
  status: 'proven',
  height,
  error: onNode,
  codespace: 'sdk',
});
