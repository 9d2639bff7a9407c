import type { ChainStatus } from './status.js';

/** Statuses with the same summary are one `status` event. */
export const summaryOf = ({ state, error, endpoints }: ChainStatus): string =>
  JSON.stringify([state, error?.code, endpoints.map((endpoint) => [endpoint.state === 'banned', endpoint.isSetAside])]);
