/** The eight properties of the paper's Table 1, as its appendix states them, over the state in which a run ends. */

const isExpired = (end, { facts }) => facts.height <= end.expired;
const rootIsTrusted = (end) => end.expired === 0;
const verified = (end) => end.stored.filter(({ state }) => state === 'verified').map(({ block }) => block);

export const PROPERTIES = {
  PositiveBeforeTrustedHeaderExpires: (end) => !end.success || rootIsTrusted(end),

  Correctness: (end) => verified(end).every(({ facts }) => !facts.isForged),

  Precision: (end) =>
    end.success ||
    !rootIsTrusted(end) ||
    end.stored.some(({ block: { facts } }) => facts.isForged || facts.commits !== facts.vs),

  SuccessOnCorrPrimaryAndChainOfTrust: (end) =>
    end.success || !end.isPrimaryCorrect || verified(end).every((block) => isExpired(end, block)),

  NoFailedBlocksOnSuccess: (end) => !end.success || end.stored.every(({ state }) => state !== 'failed'),

  StoredHeadersAreVerifiedOrNotTrusted: (end) =>
    !end.success || end.neighbours.every(({ left, verdict }) => verdict === 'ok' || isExpired(end, left)),

  CorrectPrimaryAndTimeliness: (end) => end.success || !end.isPrimaryCorrect || !rootIsTrusted(end),

  Complexity: (end) => 2 * end.probes <= end.target * (end.target - 1),
};
