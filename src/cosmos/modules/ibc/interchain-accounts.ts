import { fromUtf8, utf8 } from '../../../base/bytes.js';
import { samePresence } from '../../agreement.js';
import { type Module, valueIn } from '../../layout.js';
import { inSubspace, paramsQuery } from '../../module-params.js';
import type { Queries } from '../../query.js';
import { invalidArgument, notFound } from '../../query-errors.js';

/** One module with two stores. */
const CONTROLLER: Module = { name: 'interchainaccounts', store: 'icacontroller', versions: { from: 1, to: 3 } };
const HOST: Module = { ...CONTROLLER, store: 'icahost' };
const OWN_PARAMS = { key: utf8('params'), movedAt: 3 };

export const INTERCHAIN_ACCOUNT_QUERIES: Queries = {
  '/ibc.applications.interchain_accounts.controller.v1.Query/InterchainAccount': {
    agrees: samePresence,
    read({ owner, connectionId }) {
      if (!owner.trim())
        throw invalidArgument(
          'failed to generate portID from owner address: owner address cannot be empty: invalid account address',
        );
      const port = `icacontroller-${owner}`;
      return async (state) => {
        const stored = await valueIn(state, CONTROLLER, utf8(`owner/${port}/${connectionId}`));
        if (!stored) throw notFound(`failed to retrieve account address for ${port} on connection ${connectionId}`);
        return { address: fromUtf8(stored) };
      };
    },
  },

  '/ibc.applications.interchain_accounts.controller.v1.Query/Params': paramsQuery({
    ...OWN_PARAMS,
    module: CONTROLLER,
    type: 'ibc.applications.interchain_accounts.controller.v1.Params',
    former: () => inSubspace('icacontroller', 'controller_enabled'),
  }),

  '/ibc.applications.interchain_accounts.host.v1.Query/Params': paramsQuery({
    ...OWN_PARAMS,
    module: HOST,
    type: 'ibc.applications.interchain_accounts.host.v1.Params',
    former: () => inSubspace('icahost', 'host_enabled', 'allow_messages'),
  }),
};
