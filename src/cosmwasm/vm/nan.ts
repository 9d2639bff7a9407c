/**
 * Makes a contract's NaNs the node's. Wasm leaves the bits of a computed NaN to the engine, and a node's engine, Wasmer's
 * Singlepass, makes them 0x7FC00000 or 0x7FF8000000000000. So code that does the same goes after each such instruction.
 *
 * Singlepass does it late, when the value leaves the stack. If the value first meets `neg`, `f32.abs` or a block's
 * parameters, the bits depend on the version (4.2 and 7.4 differ) or on the processor. A NaN there raises a flag instead.
 */
import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import { utf8 } from '../../base/bytes.js';
import { forEachInstruction } from './instructions.js';
import { append, SECTION, type Section, varint } from './sections.js';

/** The name under which the flag is exported. */
export const UNCERTAIN_NAN = 'tenderlight:uncertain_nan';

const [END, SELECT, GLOBAL_GET, GLOBAL_SET, GLOBAL_EXPORT, MUTABLE] = [0x0b, 0x1b, 0x23, 0x24, 3, 1];
const I32 = { type: 0x7f, const: 0x41, and: 0x71, or: 0x72, wrap: 0xa7, bitsOfFloat: 0xbc };
const I64 = { const: 0x42, or: 0x84, shl: 0x86, shrU: 0x88, extendS: 0xac, bitsOfFloat: 0xbd };
const F32 = { type: 0x7d, ne: 0x5c, abs: 0x8b, neg: 0x8c, ceil: 0x8d, max: 0x97, demote: 0xb6, fromBits: 0xbe };
const F64 = { type: 0x7c, ne: 0x62, neg: 0x9a, ceil: 0x9b, max: 0xa5, promote: 0xbb, fromBits: 0xbf };
const NAN_32 = [0x43, 0, 0, 0xc0, 0x7f];
const NAN_64 = [0x44, 0, 0, 0, 0, 0, 0, 0xf8, 0x7f];
const INT32_MAX = [I32.const, 0xff, 0xff, 0xff, 0xff, 0x07];
const MANTISSA_GAP = [I64.const, 52 - 23];

/** `local.get`, `global.get`, loads, constants and reinterpretations give bits that no engine is free to choose. */
const GIVES_FIXED_BITS = new Set([0x20, GLOBAL_GET, 0x2a, 0x2b, 0x43, 0x44, F32.fromBits, F64.fromBits]);
const BLOCK_STARTS = new Set([0x02, 0x03, 0x04]);

/** A block's type is one negative byte, unless it is the index of a signature, which may have parameters. */
const isSignatureIndex = (firstByte = 0): boolean => (firstByte & 0xc0) !== 0x40;

/** Code that passes a value through globals of ours, numbered from `first`: an f32, an f64 and the flag. */
function snippetsFor(first: number): Record<'f32' | 'f64', Record<'canonical' | 'flagged' | 'converted', number[]>> {
  const globalAt = (index: number): { get: number[]; set: number[] } => ({
    get: [GLOBAL_GET, ...varint(index)],
    set: [GLOBAL_SET, ...varint(index)],
  });
  const [single, double, flag] = [globalAt(first), globalAt(first + 1), globalAt(first + 2)];
  const isNan32 = [single.get, single.get, F32.ne].flat();
  const isNan64 = [double.get, double.get, F64.ne].flat();
  // Between widths a NaN keeps its sign and the top of its payload, and becomes quiet.
  const widened = [
    [single.get, I32.bitsOfFloat, I64.extendS, MANTISSA_GAP, I64.shl],
    [NAN_64, I64.bitsOfFloat, I64.or, F64.fromBits],
  ].flat(2);
  const narrowed = [
    [double.get, I64.bitsOfFloat, MANTISSA_GAP, I64.shrU, I32.wrap, NAN_32, I32.bitsOfFloat, I32.or],
    [double.get, I64.bitsOfFloat, I64.const, 32, I64.shrU, I32.wrap, INT32_MAX, I32.or, I32.and, F32.fromBits],
  ].flat(2);
  return {
    f32: {
      canonical: [single.set, NAN_32, single.get, isNan32, SELECT].flat(),
      flagged: [single.set, isNan32, flag.get, I32.or, flag.set, single.get].flat(),
      converted: [double.set, narrowed, double.get, F32.demote, isNan64, SELECT].flat(),
    },
    f64: {
      canonical: [double.set, NAN_64, double.get, isNan64, SELECT].flat(),
      flagged: [double.set, isNan64, flag.get, I32.or, flag.set, double.get].flat(),
      converted: [single.set, widened, single.get, F64.promote, isNan32, SELECT].flat(),
    },
  };
}

function rewrite(body: Uint8Array, snippets: ReturnType<typeof snippetsFor>): Uint8Array {
  const sites: { after: number; width: 'f32' | 'f64'; need: 'canonical' | 'flagged' | 'converted' }[] = [];
  let [previous, hasBlockParameters] = [END, false];
  forEachInstruction(body, (opcode, after) => {
    if (opcode >= F32.ceil && opcode <= F32.max) sites.push({ after, width: 'f32', need: 'canonical' });
    else if (opcode >= F64.ceil && opcode <= F64.max) sites.push({ after, width: 'f64', need: 'canonical' });
    else if (opcode === F32.demote) sites.push({ after, width: 'f32', need: 'converted' });
    else if (opcode === F64.promote) sites.push({ after, width: 'f64', need: 'converted' });
    else if ((opcode === F32.abs || opcode === F32.neg || opcode === F64.neg) && !GIVES_FIXED_BITS.has(previous))
      sites.push({ after, width: opcode === F64.neg ? 'f64' : 'f32', need: 'flagged' });
    else if (BLOCK_STARTS.has(opcode)) hasBlockParameters ||= isSignatureIndex(body[after]);
    previous = opcode;
  });
  if (sites.length === 0) return body;

  const writer = new BinaryWriter();
  let copied = 0;
  for (const { after, width, need } of sites) {
    // A conversion is replaced, as its snippet needs the operand. The other snippets follow their instruction.
    writer.raw(body.subarray(copied, need === 'converted' ? after - 1 : after));
    writer.raw(Uint8Array.from(snippets[width][need === 'canonical' && hasBlockParameters ? 'flagged' : need]));
    copied = after;
  }
  return writer.raw(body.subarray(copied)).finish();
}

export function pinNans(sections: Section[]): void {
  const find = (wanted: number): Section | undefined => sections.find(({ id }) => id === wanted);
  const [exports, code] = [find(SECTION.export), find(SECTION.code)];
  if (!exports || !code) return;
  const globals = find(SECTION.global) ?? { id: SECTION.global, content: varint(0) };
  if (!sections.includes(globals)) sections.splice(sections.indexOf(exports), 0, globals);

  // Imported globals would come first in the numbering, but a contract that has one is refused.
  const first = append(globals, [
    [F32.type, MUTABLE, ...NAN_32, END],
    [F64.type, MUTABLE, ...NAN_64, END],
    [I32.type, MUTABLE, I32.const, 0, END],
  ]);
  append(exports, [[UNCERTAIN_NAN.length, ...utf8(UNCERTAIN_NAN), GLOBAL_EXPORT, ...varint(first + 2)]]);

  const [reader, snippets] = [new BinaryReader(code.content), snippetsFor(first)];
  const writer = new BinaryWriter().uint32(reader.uint32());
  while (reader.pos < reader.len) writer.bytes(rewrite(reader.bytes(), snippets));
  code.content = writer.finish();
}
