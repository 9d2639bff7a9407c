/** A Wasm module as a list of sections, to edit. Wasm's unsigned integers are protobuf's varints. */
import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import { concatBytes } from '../../base/bytes.js';

export const SECTION = { memory: 5, global: 6, export: 7, code: 10 } as const;
export const EMPTY_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

export interface Section {
  id: number;
  content: Uint8Array;
}

export const varint = (value: number): Uint8Array => new BinaryWriter().uint32(value).finish();

export function readSections(code: Uint8Array): Section[] {
  const reader = new BinaryReader(code.subarray(EMPTY_MODULE.length));
  const sections: Section[] = [];
  while (reader.pos < reader.len) sections.push({ id: reader.uint32(), content: reader.bytes() });
  return sections;
}

export function writeSections(sections: Section[]): Uint8Array {
  const writer = new BinaryWriter().raw(EMPTY_MODULE);
  for (const { id, content } of sections) writer.uint32(id).bytes(content);
  return writer.finish();
}

/** Adds entries at the end of a section, where they shift no index, and returns the index of the first. */
export function append(section: Section, entries: number[][]): number {
  const reader = new BinaryReader(section.content);
  const count = reader.uint32();
  const existing = section.content.subarray(reader.pos);
  section.content = concatBytes(varint(count + entries.length), existing, Uint8Array.from(entries.flat()));
  return count;
}
