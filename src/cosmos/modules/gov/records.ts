/** x/gov's store. SDK 0.45 keeps v1beta1 records, and later releases keep v1 records under the same keys. */
import { compareBytes, uint64BigEndian } from '../../../base/bytes.js';
import { decode, decodeOnly, encode } from '../../../codec/codec.js';
import type { Entry } from '../../../proofs/partial-tree.js';
import { firstWithin } from '../../../proofs/range.js';
import { readAddress } from '../../address.js';
import { parseDec } from '../../decimal.js';
import { decoding, expectLayout, readInteger } from '../../decoding.js';
import { key, sized } from '../../keys.js';
import { entriesIn, inLayout, knownVersion, type Module, valueIn } from '../../layout.js';
import type { List } from '../../paging.js';
import type { SdkState } from '../../sdk-state.js';

export const GOV: Module = { name: 'gov', store: 'gov', versions: { from: 2, to: 5 } };

export const STATUS = { deposit: 1, voting: 2, passed: 3, rejected: 4, failed: 5 } as const;

export const proposalKey = (id: bigint): Uint8Array => key(0x00, uint64BigEndian(id));
const QUEUES: Record<number, Uint8Array> = { [STATUS.voting]: key(0x01), [STATUS.deposit]: key(0x02) };
export const depositKey = (id: bigint, ...depositor: Uint8Array[]): Uint8Array =>
  key(0x10, uint64BigEndian(id), ...depositor.map(sized));
export const voteKey = (id: bigint, ...voter: Uint8Array[]): Uint8Array =>
  key(0x20, uint64BigEndian(id), ...voter.map(sized));

export const storesV1 = async (state: SdkState): Promise<boolean> => (await knownVersion(state, GOV)) > 2;

/** Both kinds of record have these under the same numbers. */
export const readProposal = (bytes: Uint8Array) =>
  decoding('proposals', () => decodeOnly('cosmos.gov.v1.Proposal', bytes, ['id', 'status', 'finalTallyResult']));

export function readVote(bytes: Uint8Array, isV1: boolean) {
  return decoding('votes', () => {
    const { proposalId, voter, options } = decode(isV1 ? 'cosmos.gov.v1.Vote' : 'cosmos.gov.v1beta1.Vote', bytes);
    const weighted = options.map(({ option, weight }) => ({ option, weight: (isV1 ? parseDec : readInteger)(weight) }));
    return { proposalId, voter, voterBytes: readAddress(voter).bytes, options: weighted };
  });
}

/** The highest proposal's id below this one, as a page's key. */
export async function idBefore(state: SdkState, id: bigint): Promise<Uint8Array | undefined> {
  const below = { store: GOV.store, start: proposalKey(0n), end: proposalKey(id), reverse: true };
  return (await inLayout(state, GOV, firstWithin(state, below)))?.key.subarray(1);
}

/** A queue's key ends in the proposal's id. */
async function queued(state: SdkState, queue: Uint8Array): Promise<Entry[]> {
  const proposals = (await entriesIn(state, GOV, queue)).map(async (entry) => {
    const at = key(0x00, entry.key.subarray(-8));
    const value = await valueIn(state, GOV, at);
    return decoding('proposals', () => {
      expectLayout(value);
      return { key: at, value };
    });
  });
  return (await Promise.all(proposals)).sort((a, b) => compareBytes(a.key, b.key));
}

export interface ProposalFilter {
  status: number;
  voter?: Uint8Array | undefined;
  depositor?: Uint8Array | undefined;
}

export function proposalsWith(state: SdkState, { status, voter, depositor }: ProposalFilter): List {
  const all: List = {
    module: GOV,
    prefix: key(0x00),
    collectionFrom: '0.50',
    hint: {
      path: '/cosmos.gov.v1.Query/Proposals',
      request: (pagination) => encode('cosmos.gov.v1.QueryProposalsRequest', { pagination }),
      entryOf: (value) => ({ key: uint64BigEndian(readProposal(value).id), value }),
    },
  };
  const hasStatus = status >= STATUS.deposit && status <= STATUS.failed;
  if (!hasStatus && !voter && !depositor) return all;

  // Votes are deleted when they are tallied, so only a proposal that is being voted on has any.
  const queue = QUEUES[voter ? STATUS.voting : status];
  return {
    ...all,
    ...(queue && { candidates: () => queued(state, queue) }),
    async keeps({ value }) {
      const proposal = readProposal(value);
      if (hasStatus && proposal.status !== status) return false;
      const keys = [voter && voteKey(proposal.id, voter), depositor && depositKey(proposal.id, depositor)];
      return (await Promise.all(keys.map((at) => !at || valueIn(state, GOV, at)))).every(Boolean);
    },
  };
}

export const votesOn = (proposalId: bigint): List => ({
  module: GOV,
  prefix: voteKey(proposalId),
  collectionFrom: '0.50',
  hint: {
    path: '/cosmos.gov.v1beta1.Query/Votes',
    request: (pagination) => encode('cosmos.gov.v1beta1.QueryVotesRequest', { proposalId, pagination }),
    entryOf: (vote) => ({
      key: sized(readAddress(decodeOnly('cosmos.gov.v1beta1.Vote', vote, ['voter']).voter).bytes),
    }),
  },
});
