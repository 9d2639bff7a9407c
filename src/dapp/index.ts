export { ERROR_CODES, type ErrorCode, hasCode, TenderlightError } from '../base/errors.js';
export type { HeaderJson } from '../block/to-json.js';
export type { ChainStatus } from '../chain/status.js';
export type * from '../provider/api.js';
export { cosmjsTransport, type RpcClient, type TransportOptions } from './cosmjs-transport.js';
export { getProvider } from './discovery.js';
