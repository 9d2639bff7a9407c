/** The SDK's queries about blocks and validator sets, from verified headers. A field that no hash covers is empty. */

import { fromBase64, fromHex } from '../base/bytes.js';
import { parseTime, splitTime } from '../base/time.js';
import type { BlockId } from '../block/header.js';
import type { HeaderJson } from '../block/to-json.js';
import { KEY_TYPES } from '../block/validators.js';
import type { Init, Messages } from '../codec/codec.js';
import { decode, encode } from '../codec/codec.js';
import { formatAddress } from '../cosmos/address.js';
import { plainError } from '../cosmos/query-errors.js';
import type { Backend } from './backend.js';
import type { BlockJson, GrpcReply, Service, ValidatorsJson } from './rpc-shapes.js';

const BLOCKS = 'cosmos.base.tendermint.v1beta1';
const DEFAULT_PAGE = 100;

function positive(height: bigint): bigint {
  if (height < 1n) throw plainError(`height must be greater than 0, but got ${height}`);
  return height;
}

const blockIdOf = ({ hash, parts }: BlockId): Init<Messages['tendermint.types.BlockID']> => ({
  hash: fromHex(hash),
  partSetHeader: { total: parts.total, hash: fromHex(parts.hash) },
});

/** The header, but for its proposer, which the SDK spells in two ways. */
function headerOf(
  header: HeaderJson,
): Omit<Exclude<Init<Messages['tendermint.types.Header']>, Uint8Array>, 'proposerAddress'> {
  const { seconds, nanos } = splitTime(parseTime(header.time));
  return {
    version: { block: BigInt(header.version.block), app: BigInt(header.version.app ?? 0) },
    chainId: header.chain_id,
    height: BigInt(header.height),
    time: { seconds, nanos: Number(nanos) },
    lastBlockId: blockIdOf(header.last_block_id),
    lastCommitHash: fromHex(header.last_commit_hash),
    dataHash: fromHex(header.data_hash),
    validatorsHash: fromHex(header.validators_hash),
    nextValidatorsHash: fromHex(header.next_validators_hash),
    consensusHash: fromHex(header.consensus_hash),
    appHash: fromHex(header.app_hash),
    lastResultsHash: fromHex(header.last_results_hash),
    evidenceHash: fromHex(header.evidence_hash),
  };
}

export interface ProvenBlock {
  height: number;
  txs: Uint8Array[];
  header: HeaderJson;
  messages: { blockId: Init<Messages['tendermint.types.BlockID']>; block: Init<Messages['tendermint.types.Block']> };
}

export async function provenBlock(backend: Backend, height: bigint | undefined): Promise<ProvenBlock> {
  const { block_id, block } = (await backend.rpc<BlockJson>('block', { height: height?.toString() })).value;
  const { header } = block;
  const txs = block.data.txs.map(fromBase64);
  const body = {
    header: { ...headerOf(header), proposerAddress: fromHex(header.proposer_address) },
    data: { txs },
    lastCommit: {},
  };
  return { height: Number(header.height), txs, header, messages: { blockId: blockIdOf(block_id), block: body } };
}

const consensusAddress = (prefix: string, hex: string): string => (prefix ? formatAddress(prefix, fromHex(hex)) : hex);

async function blockReply(backend: Backend, asked: bigint | undefined): Promise<GrpcReply> {
  const [{ height, txs, header, messages }, prefix] = await Promise.all([
    provenBlock(backend, asked),
    backend.consensusPrefix(),
  ]);
  const proposerAddress = consensusAddress(prefix, header.proposer_address);
  const sdkBlock = { header: { ...headerOf(header), proposerAddress }, data: { txs }, lastCommit: {} };
  return {
    status: 'proven',
    height,
    response: encode(`${BLOCKS}.GetBlockByHeightResponse`, { ...messages, sdkBlock }),
  };
}

async function validatorsReply(
  backend: Backend,
  asked: bigint | undefined,
  paging: Messages['cosmos.base.query.v1beta1.PageRequest'] | undefined,
): Promise<GrpcReply> {
  const limit = Number(paging?.limit) || DEFAULT_PAGE;
  // A node turns the offset into a page, and so rounds it down.
  const page = Math.floor(Number(paging?.offset ?? 0) / limit) + 1;
  const params = { height: asked?.toString(), page: String(page), per_page: String(Math.min(limit, DEFAULT_PAGE)) };
  const [{ value }, prefix] = await Promise.all([
    backend.rpc<ValidatorsJson>('validators', params),
    backend.consensusPrefix(),
  ]);
  const validators = value.validators.map(({ address, pub_key, voting_power }) => ({
    address: consensusAddress(prefix, address),
    pubKey: {
      typeUrl: `/cosmos.crypto.${pub_key.type === KEY_TYPES.ed25519.aminoName ? 'ed25519' : 'secp256k1'}.PubKey`,
      value: encode('cosmos.crypto.ed25519.PubKey', { key: fromBase64(pub_key.value) }),
    },
    votingPower: BigInt(voting_power),
  }));
  const set = { blockHeight: BigInt(value.block_height), validators, pagination: { total: BigInt(value.total) } };
  return {
    status: 'proven',
    height: Number(value.block_height),
    response: encode(`${BLOCKS}.GetValidatorSetByHeightResponse`, set),
  };
}

export const BLOCK_SERVICES: Record<string, Service> = {
  [`/${BLOCKS}.Service/GetLatestBlock`]: (backend) => blockReply(backend, undefined),

  async [`/${BLOCKS}.Service/GetBlockByHeight`](backend, request) {
    const { height } = decode(`${BLOCKS}.GetBlockByHeightRequest`, request);
    return blockReply(backend, positive(height));
  },

  [`/${BLOCKS}.Service/GetLatestValidatorSet`]: (backend, request) =>
    validatorsReply(backend, undefined, decode(`${BLOCKS}.GetLatestValidatorSetRequest`, request).pagination),

  async [`/${BLOCKS}.Service/GetValidatorSetByHeight`](backend, request) {
    const { height, pagination } = decode(`${BLOCKS}.GetValidatorSetByHeightRequest`, request);
    return validatorsReply(backend, positive(height), pagination);
  },
};
