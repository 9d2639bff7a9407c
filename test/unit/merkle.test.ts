import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { merkleHasher } from '../../src/crypto/merkle.js';

const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();

/** RFC 6962, with nothing kept and no code in common. */
function referenceRoot(leaves) {
  if (leaves.length === 0) return sha256();
  if (leaves.length === 1) return sha256(Buffer.of(0), leaves[0]);
  const split = 2 ** Math.ceil(Math.log2(leaves.length) - 1);
  return sha256(Buffer.of(1), referenceRoot(leaves.slice(0, split)), referenceRoot(leaves.slice(split)));
}

test('whatever lists came before, the root is that of the list alone', () => {
  const items = Array.from({ length: 4 }, (_, index) => Buffer.of(index));
  const edit = fc.tuple(fc.nat(40), fc.nat(3), fc.array(fc.constantFrom(...items), { maxLength: 9 }));
  fc.assert(
    fc.property(fc.array(edit, { minLength: 2, maxLength: 30, size: 'max' }), (edits) => {
      const [rootOf, list] = [merkleHasher((item) => item), []];
      for (const [at, removed, added] of edits) {
        list.splice(at, removed, ...added);
        expect(Buffer.from(rootOf(list))).toEqual(referenceRoot(list));
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('only an item that has changed is encoded again', () => {
  const encoded = [];
  const rootOf = merkleHasher(({ id }) => {
    encoded.push(id);
    return Buffer.of(id);
  });
  const items = Array.from({ length: 180 }, (_, id) => ({ id }));
  rootOf(items);
  rootOf(items.with(97, { id: 255 }));
  expect(encoded.slice(180)).toEqual([255]);
});
