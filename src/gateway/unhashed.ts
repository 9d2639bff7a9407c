/** Takes from an untrusted reply the fields that no hash covers, and nothing else, into a proven answer of the same thing. */
import { blockOutput } from '../rpc/events.js';

type Json = Record<string, unknown>;

export const objectIn = (value: unknown): Json => (typeof value === 'object' && value !== null ? (value as Json) : {});
const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function copy(ours: Json, theirs: Json, names: readonly string[]): boolean {
  const given = names.filter((name) => theirs[name] !== undefined && name in ours);
  for (const name of given) ours[name] = theirs[name];
  return given.length > 0;
}

/** A code id or a contract's address that is made from proven data goes before any event that tells otherwise. */
function withProvenFirst(proven: unknown, said: unknown): unknown[] {
  const attributesOf = (event: unknown): string[] =>
    listIn(objectIn(event).attributes).map(
      (each) => `${objectIn(event).type} ${objectIn(each).key}=${objectIn(each).value}`,
    );
  const told = listIn(said).flatMap(attributesOf);
  const isToldFirst = (attribute: string): boolean =>
    told.find((other) => other.startsWith(attribute.replace(/=.*/, '='))) === attribute;
  return listIn(proven).flatMap(attributesOf).every(isToldFirst) ? listIn(said) : [...listIn(proven), ...listIn(said)];
}

/** A transaction's result, in the RPC's spelling or REST's. Returns whether anything was taken. */
export function takeEvents(ours: Json, theirs: Json): boolean {
  const proven = ours.events;
  const texts = ['log', 'raw_log', 'logs'];
  if (!copy(ours, theirs, ['events', 'info', 'codespace', ...(listIn(proven).length > 0 ? [] : texts)])) return false;
  ours.events = withProvenFirst(proven, ours.events);
  return true;
}

/** `ours` and `theirs` hold a block beside its id. Theirs counts only if it claims the same hash. */
export function takeLastCommit(ours: Json, theirs: Json): boolean {
  const [ourId, theirId] = [objectIn(ours.block_id), objectIn(theirs.block_id)];
  if (ourId.hash !== theirId.hash) return false;
  copy(ourId, theirId, ['parts', 'part_set_header']);
  for (const name of ['block', 'sdk_block'])
    copy(objectIn(ours[name]), objectIn(theirs[name] ?? theirs.block), ['last_commit', 'evidence']);
  return true;
}

/** Pairs two lists of transactions by the field that holds their hashes. */
export function takeEventsOfEach(
  ours: unknown,
  theirs: unknown,
  hashField: string,
  take: (ours: Json, theirs: Json) => boolean,
): boolean {
  const taken = listIn(ours)
    .map(objectIn)
    .map((own) => {
      const same = listIn(theirs)
        .map(objectIn)
        .find((other) => String(other[hashField]).toUpperCase() === own[hashField]);
      return same !== undefined && take(own, same);
    });
  return taken.includes(true);
}

export function takeBlockEvents(ours: Json, theirs: Json): boolean {
  if (ours.height !== theirs.height) return false;
  for (const [index, result] of listIn(ours.txs_results).entries())
    takeEvents(objectIn(result), objectIn(listIn(theirs.txs_results)[index]));
  return copy(ours, objectIn(blockOutput(theirs)), [
    'finalize_block_events',
    'validator_updates',
    'consensus_param_updates',
  ]);
}
