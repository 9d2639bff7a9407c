import type { Emitter } from '../base/emitter.js';
import type { ChainClient } from '../client/chain-client.js';
import { statusOf } from '../client/chain-status.js';
import { summaryOf } from '../client/status-summary.js';
import type { Events } from './api.js';
import { verificationOf } from './session.js';

/** Returns a function that looks at a chain and emits whatever has changed since it last looked. */
export function watchForChanges(emitter: Emitter<Events>): (client: ChainClient) => void {
  let announcedHeight = 0;
  let announcedStatus = '';
  return (client) => {
    const { blocks, config } = client.state;
    const { latest } = blocks;
    if (latest && latest.header.height > Math.max(announcedHeight, config.root.height)) {
      announcedHeight = latest.header.height;
      const { headerHeight: _, ...block } = verificationOf(latest, announcedHeight);
      emitter.emit('block', block);
    }
    const status = statusOf(client);
    const summary = summaryOf(status);
    if (summary === announcedStatus) return;
    announcedStatus = summary;
    emitter.emit('status', status);
  };
}
