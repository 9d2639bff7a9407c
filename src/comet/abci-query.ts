import * as v from 'valibot';
import { fromHex, toBase64 } from '../base/bytes.js';
import { converted, excerpt } from '../base/schema.js';
import { GRPC_QUERIES, type GrpcAnswer } from '../cosmos/grpc-queries.js';
import { type ModuleRead, readModules } from '../cosmos/read-modules.js';
import { storeKeySchema } from '../state/store-keys.js';
import { optionalHeight, paramsOf, type RpcCall, type RpcHandler } from './handler.js';

type Read = ModuleRead<GrpcAnswer | null>;

const querySchema = v.object({
  path: v.string(),
  data: v.pipe(
    v.nullish(v.string(), ''),
    converted((hex) => fromHex(hex.replace(/^0x/i, '')), 'must be hex'),
  ),
  height: optionalHeight,
});

/** The SDK's ErrKeyNotFound, whose words CosmJS looks for in order to return null. */
const KEY_NOT_FOUND = 22;

function readFor(call: RpcCall, path: string, data: Uint8Array): Read | undefined {
  const [, store] = /^\/?store\/([\w:.-]+)\/key$/.exec(path) ?? [];
  if (!store) return Object.hasOwn(GRPC_QUERIES, path) ? GRPC_QUERIES[path]?.(data) : undefined;
  const key = paramsOf({ ...call, params: { data: toBase64(data) } }, v.object({ data: storeKeySchema })).data;
  return async (state) => (await state.lookup(store, key)).value;
}

function responseFor(answer: GrpcAnswer | null, height: number): object {
  const neutral = {
    code: 0,
    log: '',
    info: '',
    index: '0',
    key: null,
    value: null,
    proofOps: null,
    height: String(height),
    codespace: '',
  };
  if (!answer || answer instanceof Uint8Array) return { ...neutral, value: answer && toBase64(answer) };
  return {
    ...neutral,
    code: KEY_NOT_FOUND,
    codespace: 'sdk',
    log: `rpc error: code = NotFound desc = ${answer.notFound} not found: key not found`,
  };
}

export const abciQuery: RpcHandler = async (call) => {
  const { path, data, height } = paramsOf(call, querySchema);
  const read = readFor(call, path, data);
  if (!read) return { unprovable: `The query ${excerpt(path, 120)}` };

  return readModules(call.session, call.proven, height, async (state) => ({
    response: responseFor(await read(state), state.height),
  }));
};
