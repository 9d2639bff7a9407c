/** The releases of CosmJS that dApps pin, each with its own decoders. The older ones are npm aliases. */
const load = async (...names) => {
  const modules = await Promise.all(names.map((name) => import(name)));
  return Object.assign({}, ...modules.map((module) => ({ ...module.default, ...module })));
};

const aliased = (version) =>
  load(...['tendermint-rpc', 'stargate', 'cosmwasm-stargate'].map((name) => `cosmjs-${name}-${version}`));

const [oldest, ...later] = await Promise.all([
  ...['0.31', '0.32', '0.33'].map(aliased),
  load('@cosmjs/tendermint-rpc', '@cosmjs/stargate', '@cosmjs/cosmwasm'),
]);

/** As the README says, 0.31 puts Tendermint37Client in the place of Comet38Client. */
export const COSMJS_VERSIONS = [
  ['0.31', { ...oldest, Comet38Client: oldest.Tendermint37Client }],
  ...['0.32', '0.33', 'newest'].map((name, index) => [name, later[index]]),
];
