/** A contract's memory. Every pointer and length in it is the contract's word, and is checked before use. */

/** The contract has done what a node's VM would stop it for. */
export class Crash extends Error {}

export interface ContractExports {
  memory: WebAssembly.Memory;
  allocate(size: number): number;
  query(env: number, message: number): number;
}

const REGION_BYTES = 12;

export class ContractMemory {
  /** Unset while the module's start function runs. */
  exports: ContractExports | undefined;

  get size(): number {
    return this.exports?.memory.buffer.byteLength ?? 0;
  }

  lengthOf(pointer: number): number {
    return this.#region(pointer).length;
  }

  read(pointer: number, maxLength: number): Uint8Array {
    const { space, length } = this.#region(pointer);
    if (length > maxLength) throw new Crash(`it passed ${length} bytes where the most is ${maxLength}`);
    return space.slice(0, length);
  }

  write(pointer: number, bytes: Uint8Array): void {
    const { space, fields } = this.#region(pointer);
    if (bytes.length > space.length) throw new Crash(`it gave a region of ${space.length} bytes for ${bytes.length}`);
    space.set(bytes);
    fields.setUint32(8, bytes.length, true);
  }

  /** Returns a pointer to a new region with these bytes. */
  pass(bytes: Uint8Array): number {
    const pointer = this.exports?.allocate(bytes.length) ?? 0;
    this.write(pointer, bytes);
    return pointer;
  }

  #region(signed: number): { space: Uint8Array; length: number; fields: DataView } {
    const pointer = signed >>> 0;
    const buffer = this.exports?.memory.buffer;
    if (!buffer || pointer === 0 || pointer + REGION_BYTES > buffer.byteLength)
      throw new Crash('it gave a pointer outside its memory');
    const fields = new DataView(buffer, pointer, REGION_BYTES);
    const [offset, capacity, length] = [
      fields.getUint32(0, true),
      fields.getUint32(4, true),
      fields.getUint32(8, true),
    ];
    if (offset === 0 || length > capacity || offset + capacity > buffer.byteLength)
      throw new Crash('it gave a region outside its memory');
    return { space: new Uint8Array(buffer, offset, capacity), length, fields };
  }
}

/** Each section is followed by its length, as a big-endian u32. */
export function joinSections(sections: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(sections.reduce((sum, { length }) => sum + length + 4, 0));
  let offset = 0;
  for (const section of sections) {
    joined.set(section, offset);
    new DataView(joined.buffer).setUint32(offset + section.length, section.length);
    offset += section.length + 4;
  }
  return joined;
}

export function splitSections(bytes: Uint8Array): Uint8Array[] {
  const sections: Uint8Array[] = [];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let end = bytes.length; end > 0; ) {
    const start = end < 4 ? -1 : end - 4 - view.getUint32(end - 4);
    if (start < 0) throw new Crash('it passed a list whose lengths do not add up');
    sections.push(bytes.subarray(start, end - 4));
    end = start;
  }
  return sections.reverse();
}
