import { createFileRegistry, type FileRegistry } from '@bufbuild/protobuf';
import { protoCamelCase } from '@bufbuild/protobuf/reflect';
import type { DescriptorProto, FileDescriptorProto } from '@bufbuild/protobuf/wkt';

function restoreJsonNames({ field: fields, nestedType }: DescriptorProto): void {
  for (const field of fields) field.jsonName = protoCamelCase(field.name);
  nestedType.forEach(restoreJsonNames);
}

/** Builds each package when it is first needed, so that a first balance does not wait for all of IBC. */
export function lazyPackages(load: (name: string) => FileDescriptorProto): (name: string) => FileRegistry {
  const built = new Map<string, FileRegistry>();
  return function packageNamed(name): FileRegistry {
    const known = built.get(name);
    if (known) return known;
    const file = load(name);
    file.messageType.forEach(restoreJsonNames);
    const made = createFileRegistry(file, (dependency) => packageNamed(dependency).getFile(dependency));
    built.set(name, made);
    return made;
  };
}
