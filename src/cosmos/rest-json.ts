/** A message as a node's REST server spells it: gogoproto's jsonpb, with the proto's own names and every field written. */

import {
  create,
  type DescField,
  type DescMessage,
  fromBinary,
  isFieldSet,
  type Message,
  ScalarType,
  toJson,
} from '@bufbuild/protobuf';
import { fromUtf8, toBase64, toHex } from '../base/bytes.js';
import { customName, declaredType, isAlwaysSet, isDropped } from '../codec/options.js';
import { registry } from '../codec/registry.js';
import { decoding } from './decoding.js';

/** JSON that is written as it stands: a contract's message may hold numbers that JavaScript would round. */
class Verbatim {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export function stringify(json: unknown): string {
  if (json instanceof Verbatim) return json.text;
  if (Array.isArray(json)) return `[${json.map(stringify).join(',')}]`;
  if (typeof json !== 'object' || json === null) return JSON.stringify(json) ?? 'null';
  return `{${Object.entries(json)
    .map(([name, value]) => `${JSON.stringify(name)}:${stringify(value)}`)
    .join(',')}}`;
}

export interface Spelled {
  json: Record<string, unknown>;
  /** False if a type or a field has no descriptor. Such a message comes in base64, and such a field is left out. */
  isWhole: boolean;
}

/** Messages may be nested at will by whoever sends a transaction. */
const DEEPEST = 100;
const GO_ZERO_TIME = '0001-01-01T00:00:00Z';

function spellDec(digits: string): string {
  // A transaction's sender chooses this text, and some write the point themselves.
  if (!/^-?\d+$/.test(digits)) return digits;
  const padded = digits.replace('-', '').padStart(19, '0');
  return `${digits.startsWith('-') ? '-' : ''}${padded.slice(0, -18)}.${padded.slice(-18)}`;
}

/** The SDK writes a redelegation with Go's own encoder: integers are numbers, zeros are left out, and an empty list is null. */
function inGoSpelling(json: unknown): unknown {
  if (Array.isArray(json)) return json.length > 0 ? json.map(inGoSpelling) : null;
  const members = Object.entries(json as object).flatMap(([name, value]) => {
    if (/^(creation_height|unbonding_\w+)$/.test(name)) return value === '0' ? [] : [[name, new Verbatim(value)]];
    if (name === 'completion_time') return [[name, value.replace(/(\.\d*?)0+Z$/, '$1Z')]];
    return [[name, typeof value === 'object' ? inGoSpelling(value) : value]];
  });
  return Object.fromEntries(members);
}

class Speller {
  isWhole = true;

  message(type: DescMessage, message: Message, depth: number): unknown {
    if (type.typeName === 'google.protobuf.Any')
      return this.#any(message as Message & { typeUrl: string; value: Uint8Array }, depth);
    if (type.typeName.startsWith('google.protobuf.')) return toJson(type, message);
    if (message.$unknown?.length) this.isWhole = false;
    const fields = message as unknown as Record<string, unknown>;
    const json: Record<string, unknown> = {};
    for (const field of type.fields) {
      const chosen = field.oneof && (fields[field.oneof.localName] as { case?: string; value?: unknown });
      if (chosen && chosen.case !== field.localName) continue;
      if (isDropped(field) && !isFieldSet(message, field as never)) continue;
      const value = chosen ? chosen.value : fields[field.localName];
      json[field.name] = Array.isArray(value)
        ? value.map((item) => this.#value(field, item, depth))
        : this.#value(field, value, depth);
    }
    return type.typeName === 'cosmos.staking.v1beta1.RedelegationResponse' ? inGoSpelling(json) : json;
  }

  #any({ typeUrl, value }: { typeUrl: string; value: Uint8Array }, depth: number): unknown {
    const type = depth < DEEPEST ? registry().getMessage(typeUrl.slice(typeUrl.lastIndexOf('/') + 1)) : undefined;
    try {
      const inner = type && this.message(type, fromBinary(type, value), depth + 1);
      if (typeof inner === 'object') return { '@type': typeUrl, ...inner };
    } catch {
      // It is handed on as bytes, like one of an unknown type.
    }
    this.isWhole = false;
    return { '@type': typeUrl, value: toBase64(value) };
  }

  #value(field: DescField, value: unknown, depth: number): unknown {
    if (field.message) {
      if (value) return this.message(field.message, value as Message, depth + 1);
      if (!isAlwaysSet(field)) return null;
      return field.message.typeName === 'google.protobuf.Timestamp'
        ? GO_ZERO_TIME
        : this.message(field.message, create(field.message), depth + 1);
    }
    if (field.enum) {
      const named = field.enum.value[value as number];
      const isAccessType = field.enum.typeName === 'cosmwasm.wasm.v1.AccessType';
      return named ? (isAccessType && customName(named)?.replace('AccessType', '')) || named.name : value;
    }
    const goType = declaredType(field, 'customtype') ?? declaredType(field, 'casttype') ?? '';
    if (/(Dec|Int)$/.test(goType)) {
      const digits = value instanceof Uint8Array ? fromUtf8(value) : String(value);
      if (!digits && !isAlwaysSet(field)) return null;
      return goType.endsWith('Dec') ? spellDec(digits || '0') : digits || '0';
    }
    if (field.scalar === ScalarType.BYTES) return this.#bytes(goType, value as Uint8Array);
    return typeof value === 'bigint' ? String(value) : value;
  }

  #bytes(goType: string, bytes: Uint8Array): unknown {
    if (goType.endsWith('HexBytes')) return toHex(bytes);
    if (bytes.length === 0) return null;
    if (goType !== 'RawContractMessage') return toBase64(bytes);
    try {
      JSON.parse(fromUtf8(bytes));
      return new Verbatim(fromUtf8(bytes));
    } catch {
      this.isWhole = false;
      return toBase64(bytes);
    }
  }
}

export function spell(type: DescMessage, bytes: Uint8Array): Spelled {
  const speller = new Speller();
  const json = decoding(`a ${type.name}`, () => speller.message(type, fromBinary(type, bytes), 0));
  return { json: json as Spelled['json'], isWhole: speller.isWhole };
}
