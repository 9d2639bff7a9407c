/** The descriptors are fixed at build time. Those that a node offers are its word, and could swap two fields' names. */
import {
  createFileRegistry,
  type DescMessage,
  type DescMethod,
  type FileRegistry,
  fromBinary,
} from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import { DESCRIPTORS } from './generated/descriptors.js';
import type { Messages, Methods } from './generated/types.js';
import { lazyPackages } from './packages.js';

const packageRegistry = lazyPackages((name) =>
  fromBinary(
    FileDescriptorProtoSchema,
    Uint8Array.from(DESCRIPTORS[name] ?? '', (character) => character.charCodeAt(0)),
  ),
);
let whole: FileRegistry | undefined;

/** Every message, enum and query service. */
export function registry(): FileRegistry {
  whole ??= createFileRegistry(...Object.keys(DESCRIPTORS).map(packageRegistry));
  return whole;
}

const packageOf = (typeName: string): string => typeName.replace(/\.[A-Z].*/, '');

export const messageNamed = (typeName: keyof Messages): DescMessage =>
  packageRegistry(packageOf(typeName)).getMessage(typeName) as DescMessage;

/** Takes a gRPC path, as `/cosmos.bank.v1beta1.Query/Balance`. */
export function methodAt(path: keyof Methods): DescMethod {
  const [, service = '', method] = path.split('/');
  const methods = packageRegistry(packageOf(service)).getService(service)?.methods;
  return methods?.find(({ name }) => name === method) as DescMethod;
}
