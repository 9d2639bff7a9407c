/** The SDK's transaction service. Events and logs are in no hash, so they are empty here, but for those made from proven data. */
import { fromBase64, toBase64, toHex } from '../base/bytes.js';
import { hasCode } from '../base/errors.js';
import type { HeaderJson } from '../block/to-json.js';
import type { Init, Messages } from '../codec/codec.js';
import { decode, encode } from '../codec/codec.js';
import { invalidArgument, moduleError, notFound } from '../cosmos/query-errors.js';
import type { Backend } from './backend.js';
import { provenBlock } from './block-services.js';
import {
  type BroadcastJson,
  type CommittedJson,
  failure,
  type ResultJson,
  type Service,
  type TxJson,
} from './rpc-shapes.js';

const TXS = 'cosmos.tx.v1beta1';
const [BLOCK_MODE, SYNC_MODE, ASYNC_MODE] = [1, 2, 3];
const DEFAULT_PAGE = 100n;

type TxResponse = Exclude<Init<Messages['cosmos.base.abci.v1beta1.TxResponse']>, Uint8Array>;

const outcomeOf = ({ code, data, gas_wanted, gas_used, events }: ResultJson): TxResponse => ({
  code,
  data: toHex(fromBase64(data ?? '')),
  gasWanted: BigInt(gas_wanted),
  gasUsed: BigInt(gas_used),
  events,
});

async function txResponseOf(backend: Backend, { hash, height, tx, tx_result }: TxJson): Promise<TxResponse> {
  const { header } = (await backend.rpc<{ header: HeaderJson }>('header', { height })).value;
  return {
    ...outcomeOf(tx_result),
    height: BigInt(height),
    txhash: hash,
    // A signed transaction has the same bytes as the Tx that it decodes to.
    tx: { typeUrl: `/${TXS}.Tx`, value: fromBase64(tx) },
    timestamp: header.time.replace(/\.\d+/, ''),
  };
}

function decodes(tx: Uint8Array): boolean {
  try {
    return Boolean(decode(`${TXS}.Tx`, tx).body);
  } catch {
    return false;
  }
}

async function broadcast(backend: Backend, tx: string, mode: number): Promise<TxResponse> {
  if (mode !== BLOCK_MODE) {
    const method = mode === ASYNC_MODE ? 'broadcast_tx_async' : 'broadcast_tx_sync';
    const { hash, code, codespace, log } = (await backend.rpc<BroadcastJson>(method, { tx })).value;
    return { txhash: hash, code, codespace, rawLog: log };
  }
  const { hash, height, check_tx, tx_result } = (await backend.rpc<CommittedJson>('broadcast_tx_commit', { tx })).value;
  const { code, codespace, log } = check_tx;
  return {
    txhash: hash,
    height: BigInt(height),
    ...(tx_result ? outcomeOf(tx_result) : { code, codespace, rawLog: log }),
  };
}

export const TX_SERVICES: Record<string, Service> = {
  async [`/${TXS}.Service/GetTx`](backend, request) {
    const { hash } = decode(`${TXS}.GetTxRequest`, request);
    if (!hash) throw invalidArgument('tx hash cannot be empty');
    try {
      const { value } = await backend.rpc<TxJson>('tx', { hash });
      const response = encode(`${TXS}.GetTxResponse`, {
        tx: fromBase64(value.tx),
        txResponse: await txResponseOf(backend, value),
      });
      return { status: 'proven', height: Number(value.height), response };
    } catch (error) {
      if (!hasCode(error, 'NOT_FOUND')) throw error;
      return { ...failure(notFound(`tx not found: ${hash}`)), status: 'unverified' };
    }
  },

  async [`/${TXS}.Service/GetTxsEvent`](backend, request) {
    const { query, events } = decode(`${TXS}.GetTxsEventRequest`, request);
    const { value, status } = await backend.rpc<{ txs: TxJson[] }>('tx_search', {
      query: query || events.join(' AND '),
    });
    const txResponses = await Promise.all(value.txs.map((found) => txResponseOf(backend, found)));
    const txs = value.txs.map(({ tx }) => fromBase64(tx));
    return {
      status,
      height: 0,
      response: encode(`${TXS}.GetTxsEventResponse`, { txs, txResponses, total: BigInt(txs.length) }),
    };
  },

  async [`/${TXS}.Service/GetBlockWithTxs`](backend, request) {
    const { height: asked, pagination } = decode(`${TXS}.GetBlockWithTxsRequest`, request);
    if (asked < 1n)
      throw moduleError('sdk', 26, 'invalid height', `requested height ${asked} but height must not be less than 1`);
    const { height, txs: all, messages } = await provenBlock(backend, asked);
    const { offset = 0n, limit = DEFAULT_PAGE, reverse = false } = pagination ?? {};
    const size = Number(limit < DEFAULT_PAGE ? limit : DEFAULT_PAGE);
    if (offset >= all.length && all.length > 0) {
      const detail = `out of range: cannot paginate ${all.length} txs with offset ${offset} and limit ${size}`;
      throw moduleError('sdk', 18, 'invalid request', detail);
    }
    // In reverse a node leaves out the first. It also leaves out what is no transaction, such as vote extensions.
    const listed = reverse ? all.slice(1, Number(offset) + 1).reverse() : all.slice(Number(offset));
    const page = { txs: listed.slice(0, size).filter(decodes), ...messages, pagination: { total: BigInt(all.length) } };
    return { status: 'proven', height, response: encode(`${TXS}.GetBlockWithTxsResponse`, page) };
  },

  async [`/${TXS}.Service/BroadcastTx`](backend, request) {
    const { txBytes, mode } = decode(`${TXS}.BroadcastTxRequest`, request);
    if (txBytes.length === 0) throw invalidArgument('invalid empty tx');
    if (![BLOCK_MODE, SYNC_MODE, ASYNC_MODE].includes(mode))
      throw invalidArgument('unsupported return type unspecified; supported types: sync, async');
    const txResponse = await broadcast(backend, toBase64(txBytes), mode);
    return { status: 'unverified', height: 0, response: encode(`${TXS}.BroadcastTxResponse`, { txResponse }) };
  },
};
