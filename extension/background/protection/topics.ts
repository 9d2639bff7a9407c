/** What people call the things that a page reads. The first row that fits a gRPC path, a route or an RPC method names it. */
const TOPICS: [RegExp, string][] = [
  [/broadcast/i, 'Sending'],
  [/simulate/i, 'Fee estimates'],
  [/[/.]distribution[/.].*(Reward|Commission|reward|commission)/, 'Rewards'],
  [/[/.]bank[/.].*balance/i, 'Balances'],
  [/[/.](bank|mint)[/.](?!.*params)/i, 'Tokens and supply'],
  [/params|parameters/i, 'Chain settings'],
  [/[/.]staking[/.].*delegat/i, 'Staking'],
  [/[/.](staking|slashing)[/.]|validator/i, 'Validators'],
  [/[/.]distribution[/.]/, 'Rewards'],
  [/[/.](gov|group)[/.]/, 'Proposals'],
  [/[/.](auth|vesting)[/.]/, 'Accounts'],
  [/[/.](authz|feegrant)[/.]/, 'Permissions'],
  [/cosmwasm/, 'Contracts'],
  [/(^|[/.])ibc[/.]/, 'Links to other chains'],
  [/[/.]tx[/.]|^tx/, 'Transactions'],
  [/^(status|health|abci_info|net_info)$|node_?info|syncing/i, 'Node status'],
  [/block|^(commit|header)/i, 'Blocks'],
  // The provider's own methods, and queries that are known without their module.
  [/^\w*Balance/, 'Balances'],
  [/^\w*Reward/, 'Rewards'],
  [/^\w*Delegat/, 'Staking'],
  [/^\w*Account/, 'Accounts'],
  [/^\w*Proposal/, 'Proposals'],
  [/^\w*(Contract|Smart)/, 'Contracts'],
  [/^\w*Tx/, 'Transactions'],
  [/^\w*(Header|Height)/, 'Blocks'],
  [/^get(State|Range|FirstEntry)/, 'Stored data'],
];

export const topicOf = (name: string): string =>
  TOPICS.find(([pattern]) => pattern.test(name))?.[1] ?? 'Other requests';
