/** Loaded on demand, so that a dApp which sends nothing carries no hash function. */
import { fromBase64 } from '../base/bytes.js';
import { txHash } from '../proofs/transactions.js';

export const hashOfTx = (base64: string): string => txHash(fromBase64(base64));
