export { CONTRACT_LIMITS } from './limits.js';
export { type ContractQuery, queryContract } from './query-contract.js';
