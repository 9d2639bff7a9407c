/** Many chains have a mint module of their own under this name and these keys. So even stored values get the second opinion. */
import { utf8 } from '../../base/bytes.js';
import { decodeOnly } from '../../codec/codec.js';
import { sameParams, sameValues } from '../agreement.js';
import { decoding, expectLayout } from '../decoding.js';
import { key } from '../keys.js';
import { type Module, valueIn } from '../layout.js';
import { inSubspace, type ParamsPlace, readParams } from '../module-params.js';
import type { Queries } from '../query.js';
import type { SdkState } from '../sdk-state.js';

const MINT: Module = { name: 'mint', store: 'mint', versions: { from: 1, to: 3 } };
const MINTER = key(0x00);

const PARAMS: ParamsPlace = {
  module: MINT,
  type: 'cosmos.mint.v1beta1.Params',
  key: key(0x01),
  movedAt: 2,
  former: () =>
    inSubspace(
      'mint',
      'mint_denom',
      'inflation_rate_change',
      'inflation_max',
      'inflation_min',
      'goal_bonded',
      'blocks_per_year',
    ),
};

async function minter(state: SdkState) {
  const stored = await valueIn(state, MINT, MINTER);
  return decoding('its minter', () => {
    expectLayout(stored);
    const fields = decodeOnly('cosmos.mint.v1beta1.Minter', stored, ['inflation', 'annualProvisions']);
    expectLayout(/^\d+$/.test(fields.inflation) && /^\d+$/.test(fields.annualProvisions));
    return { inflation: utf8(fields.inflation), annualProvisions: utf8(fields.annualProvisions) };
  });
}

export const MINT_QUERIES: Queries = {
  '/cosmos.mint.v1beta1.Query/Inflation': { agrees: sameValues, read: () => minter },
  '/cosmos.mint.v1beta1.Query/AnnualProvisions': { agrees: sameValues, read: () => minter },
  '/cosmos.mint.v1beta1.Query/Params': {
    agrees: sameParams,
    // A module of another make is served under another path, so no opinion would come. Its minter gives it away.
    read: () => async (state) => ({ params: (await Promise.all([readParams(state, PARAMS), minter(state)]))[0] }),
  },
};
