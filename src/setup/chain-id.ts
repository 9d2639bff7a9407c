import { TenderlightError } from '../base/errors.js';
import { CLIENT, EndpointPool } from '../endpoints/pool.js';
import { statusReply } from '../rpc/replies.js';

/** The id of the chain that these endpoints say they serve. It needs no trust: a root's hash covers the id. */
export async function chainIdServedBy(urls: readonly string[]): Promise<string> {
  const life = new AbortController();
  const pool = new EndpointPool({
    chainId: '',
    urls,
    fetch: (url, init) => fetch(url, init),
    signal: life.signal,
    onBan() {},
  });
  try {
    const status = await pool.run('learn which chain this is', CLIENT, (rpc) =>
      rpc.call({ method: 'status', params: {} }, statusReply, 'UNAVAILABLE'),
    );
    return status.node_info.network;
  } finally {
    life.abort(new TenderlightError('UNAVAILABLE', 'The question has been answered.'));
  }
}
