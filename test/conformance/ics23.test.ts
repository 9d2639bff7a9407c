import { ExistenceProof, LeafOp } from 'cosmjs-types/cosmos/ics23/v1/proofs';
import { expect, test } from 'vitest';
import { fromBase64, fromHex } from '../../src/base/bytes.js';
import { calculateRoot, evaluateProof } from '../../src/proofs/ics23.js';
import { checkAgainstSpec, checkLeaf, IAVL_SPEC, SIMPLE_SPEC } from '../../src/proofs/ics23-spec.js';
import { describeWith } from '../support/needs.js';
import { vector, vectorNames } from '../support/vectors.js';

const leafOf = (json) =>
  json && LeafOp.fromJSON({ ...json, prehashKey: json.prehash_key, prehashValue: json.prehash_value });
const proofOf = (json) => ({ ...ExistenceProof.fromJSON(json ?? {}), leaf: leafOf(json?.leaf) });
const table = (name) => Object.entries(vector(`ics23/${name}.json`));

function errorOf(check) {
  try {
    check();
    return '';
  } catch (error) {
    expect(['INVALID_PROOF', 'LIMIT_EXCEEDED']).toContain(error.code);
    return error.message;
  }
}

describeWith(['vectors'], 'the ICS-23 reference vectors', () => {
  const proofs = [
    ...vectorNames('ics23/iavl').map((name) => [name, IAVL_SPEC, SIMPLE_SPEC]),
    ...vectorNames('ics23/tendermint').map((name) => [name, SIMPLE_SPEC, IAVL_SPEC]),
  ];

  test.each(proofs)('%s verifies under its own spec only', (name, spec, otherSpec) => {
    const { key, value, proof, root } = vector(name);
    const found = evaluateProof(fromHex(proof), fromHex(key), spec);
    expect(found.root).toEqual(fromHex(root));
    expect(found.lookup.value).toEqual(name.includes('nonexist') ? null : fromHex(value));
    expect(errorOf(() => evaluateProof(fromHex(proof), fromHex(key), otherSpec))).not.toBe('');
  });

  test.each(table('TestCheckAgainstSpecData'))('spec check: %s', (_, { Proof, Spec, Err }) => {
    const spec = {
      ...IAVL_SPEC,
      leaf: leafOf(Spec.leaf_spec),
      minDepth: Spec.min_depth ?? 0,
      maxDepth: Spec.max_depth ?? IAVL_SPEC.maxDepth,
    };
    const error = errorOf(() => checkAgainstSpec(proofOf(Proof), spec));
    expect(error !== '', error).toBe(Err !== '');
  });

  test.each(table('TestCheckLeafData'))('leaf check: %s', (_, { Leaf, Spec, IsErr }) => {
    expect(errorOf(() => checkLeaf(leafOf(Leaf), leafOf(Spec))) !== '').toBe(IsErr);
  });

  test.each(table('TestExistenceProofData'))('root: %s', (_, { Proof, IsErr, Expected }) => {
    if (IsErr) expect(errorOf(() => calculateRoot(proofOf(Proof)))).not.toBe('');
    else expect(calculateRoot(proofOf(Proof))).toEqual(fromBase64(Expected));
  });
});
