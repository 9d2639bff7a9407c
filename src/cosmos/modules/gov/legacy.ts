/** Stored records, as the v1beta1 queries give them. */
import { utf8 } from '../../../base/bytes.js';
import { decode, type Init, type Messages } from '../../../codec/codec.js';
import { ONE, parseDec } from '../../decimal.js';
import { decoding, expectLayout } from '../../decoding.js';
import { moduleError } from '../../query-errors.js';
import { readVote } from './records.js';
import type { Tally } from './tally.js';

/** Go's zero time, the first moment of the year 1. */
const NO_TIME = { seconds: -62_135_596_800n };

export const legacyTally = (tally: Tally): Messages['cosmos.gov.v1beta1.TallyResult'] => ({
  yes: tally.yesCount,
  abstain: tally.abstainCount,
  no: tally.noCount,
  noWithVeto: tally.noWithVetoCount,
});

export function contentOf(message: Messages['google.protobuf.Any']): Messages['google.protobuf.Any'] | undefined {
  const isLegacy = message.typeUrl === '/cosmos.gov.v1.MsgExecLegacyContent';
  return isLegacy ? decode('cosmos.gov.v1.MsgExecLegacyContent', message.value).content : message;
}

export function legacyProposal(stored: Uint8Array, isV1: boolean): Init<Messages['cosmos.gov.v1beta1.Proposal']> {
  if (!isV1) return stored;
  const proposal = decoding('proposals', () => decode('cosmos.gov.v1.Proposal', stored));
  const [message, ...more] = proposal.messages;
  if (!message || more.length > 0) {
    const detail =
      "can't convert a gov/v1 Proposal to gov/v1beta1 Proposal when amount of proposal messages not exactly one";
    throw moduleError('sdk', 29, 'invalid type', detail);
  }
  return decoding('proposals', () => {
    expectLayout(proposal.finalTallyResult);
    return {
      proposalId: proposal.id,
      content: contentOf(message),
      status: proposal.status,
      finalTallyResult: legacyTally(proposal.finalTallyResult),
      submitTime: proposal.submitTime ?? NO_TIME,
      depositEndTime: proposal.depositEndTime ?? NO_TIME,
      totalDeposit: proposal.totalDeposit,
      votingStartTime: proposal.votingStartTime ?? NO_TIME,
      votingEndTime: proposal.votingEndTime ?? NO_TIME,
    };
  });
}

export function legacyVote(stored: Uint8Array, isV1: boolean): Init<Messages['cosmos.gov.v1beta1.Vote']> {
  const { proposalId, voter, options } = readVote(stored, isV1);
  if (isV1)
    return { proposalId, voter, options: options.map(({ option, weight }) => ({ option, weight: String(weight) })) };
  // SDK 0.45 fills in the field that came before weighted votes, as it reads.
  const [only, ...more] = options;
  return only?.weight === ONE && more.length === 0
    ? { ...decode('cosmos.gov.v1beta1.Vote', stored), option: only.option }
    : stored;
}

/** The parts that were not asked for are zeros. */
export function legacyParams(
  response: Omit<Messages['cosmos.gov.v1.QueryParamsResponse'], 'params'>,
): Init<Messages['cosmos.gov.v1beta1.QueryParamsResponse']> {
  const { votingParams, depositParams, tallyParams } = response;
  const scaled = (text = '0'): Uint8Array => decoding('parameters', () => utf8(String(parseDec(text))));
  return {
    votingParams,
    depositParams,
    tallyParams: {
      quorum: scaled(tallyParams?.quorum),
      threshold: scaled(tallyParams?.threshold),
      vetoThreshold: scaled(tallyParams?.vetoThreshold),
    },
  };
}
