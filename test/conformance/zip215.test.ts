import { expect, test } from 'vitest';
import { fromHex, utf8 } from '../../src/base/bytes.js';
import { findBadSignature } from '../../src/crypto/signatures.js';
import { describeWith } from '../support/needs.js';
import { vector } from '../support/vectors.js';

describeWith(['vectors'], 'ZIP-215', () => {
  test('all 196 edge cases are valid, and none is with its S changed', async () => {
    const batch = vector('ed25519/zip215.json').map(({ vk_bytes, sig_bytes }) => ({
      keyType: 'ed25519',
      publicKey: fromHex(vk_bytes),
      signature: fromHex(sig_bytes),
      message: utf8('Zcash'),
    }));
    expect(batch).toHaveLength(196);
    expect(await findBadSignature(batch)).toBe(-1);
    for (const signed of batch)
      expect(await findBadSignature([{ ...signed, signature: signed.signature.with(32, 1) }])).toBe(0);
  });
});
