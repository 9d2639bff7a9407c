import { clone, createFileRegistry, toBinary } from '@bufbuild/protobuf';
import { type FileDescriptorProto, FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import { lazyPackages } from '../../src/codec/packages.js';
import { mergePackages } from './merge.js';
import { filesOfModule, filesOfNode, OLDER_MODULES } from './sources.js';
import { typings } from './typings.js';

const CREDIT = `// Written by \`npm run descriptors\`. Do not edit.
// From the protobuf definitions of wasmd, the Cosmos SDK, CometBFT and ICS-23 (Apache-2.0), ibc-go (MIT) and Protocol
// Buffers (BSD-3-Clause): those in the wasmd that test/interop/go.mod pins, and in
${OLDER_MODULES.map(({ module }) => `//   ${module}\n`).join('')}
`;

/** One character for each byte. Names stay readable, and it zips to far less than base64 does. */
function byteString(bytes: Uint8Array): string {
  const spell = (byte: number): string =>
    /[ -~]/.test(String.fromCharCode(byte)) && !`'\\`.includes(String.fromCharCode(byte))
      ? String.fromCharCode(byte)
      : `\\x${byte.toString(16).padStart(2, '0')}`;
  return `'${Array.from(bytes, spell).join('')}'`;
}

/** The files of `src/codec/generated/`, by name. */
export async function generateDescriptors(nodeUrl: string): Promise<Record<string, string>> {
  const packages = mergePackages([await filesOfNode(nodeUrl), ...OLDER_MODULES.map(filesOfModule)]);
  const line = (file: FileDescriptorProto): string =>
    `  '${file.name}': ${byteString(toBinary(FileDescriptorProtoSchema, file))},\n`;
  const build = lazyPackages((wanted) =>
    clone(FileDescriptorProtoSchema, packages.find(({ name }) => name === wanted) as FileDescriptorProto),
  );
  const registry = createFileRegistry(...packages.map(({ name }) => build(name)));
  return {
    'descriptors.ts': `${CREDIT}export const DESCRIPTORS: Record<string, string> = {\n${packages.map(line).join('')}};\n`,
    'types.ts': CREDIT + typings(registry),
  };
}
