/** Where the descriptors come from: a running node, and Go modules for what that node has dropped. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { fromBinary } from '@bufbuild/protobuf';
import { type FileDescriptorProto, FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { fromBase64, fromHex } from '../../src/base/bytes.js';

/** Newest first, since the first source to define a name decides what it means. */
export const OLDER_MODULES = [
  { module: 'github.com/cosmos/cosmos-sdk@v0.53.6', sum: 'h1:aJeInld7rbsHtH1qLHu2aZJF9t40mGlqp3ylBLDT0HI=' },
  { module: 'github.com/cosmos/ibc-go/v8@v8.7.0', sum: 'h1:HqhVOkO8bDpClXE81DFQgFjroQcTvtpm0tCS7SQVKVY=' },
  { module: 'github.com/cosmos/cosmos-sdk@v0.45.14', sum: 'h1:l6yid1Lft5dd8ymKO36qJf1phsE0shJLNkZQYTwjxOg=' },
];

export async function filesOfNode(url: string): Promise<FileDescriptorProto[]> {
  const params = { path: '/cosmos.reflection.v1.ReflectionService/FileDescriptors' };
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'abci_query', params });
  const { result } = await (await fetch(url, { method: 'POST', body })).json();
  // The reply has the same wire form as a FileDescriptorSet.
  return fromBinary(FileDescriptorSetSchema, fromBase64(result.response.value)).file;
}

/** Generated Go holds its file's descriptor as gzipped bytes, so nothing has to be compiled. */
export function filesOfModule({ module, sum }: { module: string; sum: string }): FileDescriptorProto[] {
  const download = execFileSync('go', ['mod', 'download', '-json', module], { cwd: tmpdir(), encoding: 'utf8' });
  const { Dir, Sum } = JSON.parse(download);
  if (Sum !== sum) throw new Error(`${module} has the checksum ${Sum}, not ${sum}`);
  return readdirSync(Dir, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.pb.go'))
    .sort()
    .flatMap((path) => {
      const literal = /^var fileDescriptor_\w+ = \[\]byte\{([^}]*)\}/m.exec(readFileSync(join(Dir, path), 'utf8'))?.[1];
      const digits = literal?.match(/(?<=0x)\w\w/g)?.join('');
      return digits ? [fromBinary(FileDescriptorProtoSchema, gunzipSync(fromHex(digits)))] : [];
    });
}
