/** The options that the descriptors keep: REST routes, and what decides how a node spells a field. */
import type { DescEnumValue, DescField, DescMethod, Message } from '@bufbuild/protobuf';
import { BinaryReader } from '@bufbuild/protobuf/wire';
import { fromUtf8 } from '../base/bytes.js';
import { bytesField, repeatedField } from '../base/protobuf.js';

/** The extension numbers of `google.api`, `gogoproto` and `cosmos_proto`. */
export const OPTION_NUMBERS = {
  http: 72295728,
  nullable: 65001,
  customtype: 65003,
  casttype: 65007,
  stdtime: 65010,
  stdduration: 65011,
  castrepeated: 65013,
  enumvalue_customname: 66001,
  scalar: 93002,
} as const;

function option(options: Message | undefined, name: keyof typeof OPTION_NUMBERS): BinaryReader | undefined {
  const found = options?.$unknown?.find(({ no }) => no === OPTION_NUMBERS[name]);
  return found && new BinaryReader(found.data);
}

/** The Go type or Cosmos scalar that a field is declared as, such as `cosmossdk.io/math.LegacyDec` or `cosmos.Dec`. */
export const declaredType = (
  field: DescField,
  name: 'customtype' | 'casttype' | 'castrepeated' | 'scalar',
): string | undefined => option(field.proto.options, name)?.string();

/** A node holds such a field by value, so it is never null and is always written. */
export const isAlwaysSet = (field: DescField): boolean => option(field.proto.options, 'nullable')?.bool() === false;

/** Only older nodes have such a field. */
export const isDropped = (field: DescField): boolean => field.deprecated;

/** Whether a node holds a Timestamp or Duration as Go's own type. */
export const isGoTime = ({ proto }: DescField): boolean =>
  (option(proto.options, 'stdtime') ?? option(proto.options, 'stdduration'))?.bool() ?? false;

export const customName = (value: DescEnumValue): string | undefined =>
  option(value.proto.options, 'enumvalue_customname')?.string();

export interface Route {
  verb: 'GET' | 'POST';
  /** As `/cosmos/bank/v1beta1/balances/{address}`. A POST takes the whole request as its body. */
  template: string;
}

/** The fields of `google.api.HttpRule`. */
export const HTTP_RULE = { GET: 2, POST: 4, additionalBindings: 11 } as const;

/** The newest route comes first, and then those that older nodes serve. */
export function routesIn(methodOptions: Message | undefined): Route[] {
  const rule = option(methodOptions, 'http')?.bytes();
  if (!rule) return [];
  return [rule, ...repeatedField(rule, HTTP_RULE.additionalBindings)].flatMap((binding) =>
    (['GET', 'POST'] as const)
      .map((verb) => ({ verb, template: fromUtf8(bytesField(binding, HTTP_RULE[verb])) }))
      .filter(({ template }) => template),
  );
}

export const routesOf = (method: DescMethod): Route[] => routesIn(method.proto.options);
