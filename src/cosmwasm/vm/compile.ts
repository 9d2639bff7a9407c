import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import { concatBytes } from '../../base/bytes.js';
import { messageOf, TenderlightError } from '../../base/errors.js';
import { CONTRACT_LIMITS, pastLimit } from '../limits.js';

const [HEADER_BYTES, MEMORY_SECTION, PAGE_BYTES] = [8, 5, 65_536];
const HAS_MAXIMUM = 1;

/**
 * A `memory.grow` that fails looks like any other panic. So the engine lets memory grow somewhat past our limit, and a run
 * that has gone there is known to have been a hog.
 */
const HARD_CAP_PAGES = (4 * CONTRACT_LIMITS.memoryBytes) / PAGE_BYTES;

export const tooMuchMemory = (): TenderlightError =>
  pastLimit(`${CONTRACT_LIMITS.memoryBytes / 2 ** 20} MiB of memory`);

/** A contract declares its own memory, so the only way to bound it is in its code. Wasm's integers are protobuf's varints. */
function withMemoryCap(code: Uint8Array): Uint8Array {
  const reader = new BinaryReader(code);
  for (reader.pos = HEADER_BYTES; reader.pos < reader.len; ) {
    const start = reader.pos;
    const [id, content] = [reader.uint32(), new BinaryReader(reader.bytes())];
    if (id !== MEMORY_SECTION) continue;
    const [count, flags, initial] = [content.uint32(), content.uint32(), content.uint32()];
    if (count !== 1 || flags > HAS_MAXIMUM) break;
    if (initial * PAGE_BYTES > CONTRACT_LIMITS.memoryBytes) throw tooMuchMemory();
    const maximum = Math.min(flags ? content.uint32() : HARD_CAP_PAGES, HARD_CAP_PAGES);
    const limits = new BinaryWriter().uint32(1).uint32(HAS_MAXIMUM).uint32(initial).uint32(maximum).finish();
    return concatBytes(
      code.subarray(0, start),
      new BinaryWriter().uint32(MEMORY_SECTION).bytes(limits).finish(),
      code.subarray(reader.pos),
    );
  }
  throw new Error('it does not have exactly one plain memory');
}

export function compileContract(code: Uint8Array): WebAssembly.Module {
  try {
    const module = new WebAssembly.Module(withMemoryCap(code) as BufferSource);
    const other = WebAssembly.Module.exports(module).find(({ name }) =>
      /^(cosmwasm_vm|interface)_version_(?!8$)/.test(name),
    );
    if (other) throw new Error(`it is built for ${other.name}, and only interface_version_8 is known`);
    if (WebAssembly.Module.imports(module).some(({ kind }) => kind !== 'function'))
      throw new Error('it imports more than functions');
    return module;
  } catch (error) {
    throw error instanceof TenderlightError
      ? error
      : new TenderlightError('UNVERIFIABLE', `The contract's code cannot be run here: ${messageOf(error)}.`);
  }
}
