/** Sends each side the evidence against the other. We cannot tell which is honest; the honest one will pass it on. */
import { ignore } from '../../base/async.js';
import { messageOf } from '../../base/errors.js';
import type { LightBlock, SignedBlock } from '../../block/light-block.js';
import type { ValidatorSet } from '../../block/validators.js';
import type { BlockSource } from '../block-source.js';
import type { Attack } from '../chain-notes.js';
import type { ChainState } from '../chain-state.js';
import type { Endpoint } from '../endpoint.js';
import { CLIENT } from '../endpoint-pool.js';
import { targetOf } from '../trace.js';
import { type Accusation, buildEvidence, classify, spellEvidence } from './evidence.js';
import type { Conflict, Fork } from './find-fork.js';

type Blocks = Omit<Accusation, 'validatorsOf'>;

const sourceOf = (chain: ChainState, endpoint: Endpoint): BlockSource => chain.source(endpoint.rpc(CLIENT, 'hasty'));

const amend = (chain: ChainState, change: (attack: Attack) => Partial<Attack>): Promise<void> => {
  const attack = chain.notes?.halt as Attack;
  return chain.note({ halt: { ...attack, ...change(attack) } }).catch(ignore);
};

/** Our block with its commit, and who has it. A block that was stored has lost its commit, and its sender is forgotten. */
async function signedAgain(chain: ChainState, ours: LightBlock, primary: Endpoint): Promise<[SignedBlock, Endpoint]> {
  if (ours.commit && ours.validators) return [ours as SignedBlock, primary];
  return Promise.any(
    chain.pool.endpoints.map(async (endpoint): Promise<[SignedBlock, Endpoint]> => {
      const block = await sourceOf(chain, endpoint).fetchLightBlock(ours.header.height);
      if (block.hash !== ours.hash) throw new Error('another block');
      return [block, endpoint];
    }),
  );
}

/** With the roles swapped: the first block of the witness's run that the primary does not have. */
async function againstWitness({ theirs }: Fork, ours: SignedBlock, source: BlockSource): Promise<Blocks | undefined> {
  let common = theirs.base;
  for (const conflicting of theirs.blocks) {
    const { height } = conflicting.header;
    const trusted = height === ours.header.height ? ours : await source.fetchLightBlock(height).catch(ignore);
    if (trusted?.hash === conflicting.hash) common = conflicting;
    else if (trusted) return { common, conflicting, trusted };
  }
}

async function send(chain: ChainState, to: Endpoint, blocks: Blocks | undefined): Promise<void> {
  if (!blocks) return;
  const rpc = to.rpc(CLIENT, 'patient');
  const validatorsOf = (block: LightBlock): Promise<ValidatorSet> =>
    Promise.any(chain.pool.endpoints.map((endpoint) => sourceOf(chain, endpoint).fetchValidators(block)));
  const [fields, version] = await Promise.all([
    buildEvidence({ ...blocks, validatorsOf }),
    rpc.version().catch(() => ''),
  ]);
  const sent = { to: to.host, outcome: 'it has not answered', evidence: spellEvidence(fields, version) };
  await amend(chain, ({ evidence }) => ({ evidence: [...evidence, sent] }));
  const outcome = await rpc.broadcastEvidence(sent.evidence).then(() => 'accepted', messageOf);
  await amend(chain, ({ evidence }) => ({
    evidence: evidence.map((each) => (each === sent ? { ...sent, outcome } : each)),
  }));
}

export async function reportAttack(chain: ChainState, conflict: Conflict, fork: Fork): Promise<void> {
  const [ours, holder] = await signedAgain(chain, fork.ours, conflict.primary);
  const theirs = targetOf(fork.theirs);
  await amend(chain, ({ stories }) => ({
    kind: classify(ours, theirs),
    stories: stories.map((story) => (story.hash === ours.hash ? { ...story, host: holder.host } : story)),
  }));
  await Promise.allSettled([
    send(chain, conflict.witness, { common: fork.theirs.base, conflicting: ours, trusted: theirs }),
    againstWitness(fork, ours, sourceOf(chain, holder)).then((blocks) => send(chain, holder, blocks)),
  ]);
}
