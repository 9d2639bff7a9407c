/** Steps through a function's body. It knows Wasm 2.0 without SIMD, which is more than a node admits. */
import { BinaryReader } from '@bufbuild/protobuf/wire';

const [BR_TABLE, TYPED_SELECT, F32_CONST, F64_CONST, PREFIX] = [0x0e, 0x1c, 0x43, 0x44, 0xfc];

const digits = (...rows: string[]): number[] => [...rows.join('')].map(Number);

/** How many varints follow each opcode, sixteen opcodes to a row. A dash is one that is unknown, or is read apart. */
const OPERANDS = digits(
  '0011101111-011-0',
  '12------1000----',
  '1111111-22222222',
  '2222222222222221',
  '111--00000000000',
  ...Array<string>(7).fill('0000000000000000'),
  '00000-----------',
  '101-------------',
);
const PREFIXED_OPERANDS = digits('000000002121212111');

/** `visit` gets each opcode, and the offset after it. Throws on an instruction that it cannot step over. */
export function forEachInstruction(body: Uint8Array, visit: (opcode: number, after: number) => void): void {
  const reader = new BinaryReader(body);
  function skip(varints = Number.NaN): void {
    if (Number.isNaN(varints)) throw new Error('it has an instruction that nodes do not admit');
    for (let left = varints; left > 0; ) if ((body[reader.pos++] ?? 0) < 0x80) left--;
  }
  const localGroups = reader.uint32();
  skip(2 * localGroups);
  while (reader.pos < reader.len) {
    const opcode = body[reader.pos++] as number;
    visit(opcode, reader.pos);
    if (opcode === F32_CONST) reader.pos += 4;
    else if (opcode === F64_CONST) reader.pos += 8;
    else if (opcode === BR_TABLE) skip(reader.uint32() + 1);
    else if (opcode === TYPED_SELECT) skip(reader.uint32());
    else skip(opcode === PREFIX ? PREFIXED_OPERANDS[reader.uint32()] : OPERANDS[opcode]);
  }
}
