/** TypeScript types for the descriptors, so that a misspelt field or query fails to compile. */
import { type DescField, type DescMessage, type FileRegistry, ScalarType } from '@bufbuild/protobuf';
import { isAlwaysSet } from '../../src/codec/options.js';

function scalarType(scalar: ScalarType): string {
  const name = ScalarType[scalar];
  if (name.endsWith('64')) return 'bigint';
  return { STRING: 'string', BYTES: 'Uint8Array', BOOL: 'boolean' }[name] ?? 'number';
}

function valueType(field: DescField): string {
  const item = field.message ? `Messages['${field.message.typeName}']` : scalarType(field.scalar ?? ScalarType.INT32);
  if (field.fieldKind === 'list') return `${item}[]`;
  return field.fieldKind === 'map' ? `Record<string, ${item}>` : item;
}

function messageType({ members }: DescMessage): string {
  const fields = members.map((member) => {
    if (member.kind === 'oneof') {
      const cases = member.fields.map((field) => `{ case: '${field.localName}'; value: ${valueType(field)} }`);
      return `${member.localName}: ${[...cases, '{ case: undefined }'].join(' | ')}`;
    }
    const mayBeAbsent = member.proto.proto3Optional || (member.fieldKind === 'message' && !isAlwaysSet(member));
    return `${member.localName}${mayBeAbsent ? '?' : ''}: ${valueType(member)}`;
  });
  return fields.length > 0 ? `{ ${fields.join('; ')} }` : 'Record<never, never>';
}

export function typings(registry: FileRegistry): string {
  const types = [...registry].sort((a, b) => (a.typeName < b.typeName ? -1 : 1));
  const messages = types.flatMap((type) =>
    type.kind === 'message' ? `  '${type.typeName}': ${messageType(type)};` : [],
  );
  const methods = types
    .flatMap((type) => (type.kind === 'service' ? type.methods : []))
    .map(
      ({ parent, name, input, output }) =>
        `  '/${parent.typeName}/${name}': { request: '${input.typeName}'; response: '${output.typeName}' };`,
    );
  return ['export interface Messages {', ...messages, '}', '', 'export interface Methods {', ...methods, '}', ''].join(
    '\n',
  );
}
