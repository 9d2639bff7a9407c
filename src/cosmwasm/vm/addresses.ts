/** The host's address functions. Each returns 0, or a pointer to the text of an error. */
import { fromUtf8, utf8 } from '../../base/bytes.js';
import { formatAddress } from '../../cosmos/address.js';
import { accountAddress, checkAddressLength } from '../account-address.js';
import type { ContractMemory } from './memory.js';
import type { HostFunctions } from './storage.js';

const [MAX_TEXT_BYTES, MAX_ADDRESS_BYTES] = [256, 64];

export function addressHost(memory: ContractMemory, prefix: string): HostFunctions {
  const refuse = (problem: string): number => memory.pass(utf8(problem));
  const textAt = (pointer: number): string => fromUtf8(memory.read(pointer, MAX_TEXT_BYTES));
  const parse = (text: string): ReturnType<typeof accountAddress> =>
    text ? accountAddress(text, prefix) : { problem: 'Input is empty' };
  return {
    addr_validate(source) {
      const text = textAt(source);
      const address = parse(text);
      if ('problem' in address) return refuse(address.problem);
      return address.text === text ? 0 : refuse('address not normalized');
    },
    addr_canonicalize(source, destination) {
      const address = parse(textAt(source));
      if ('problem' in address) return refuse(address.problem);
      memory.write(destination, address.bytes);
      return 0;
    },
    addr_humanize(source, destination) {
      const bytes = memory.read(source, MAX_ADDRESS_BYTES);
      if (bytes.length === 0) return refuse('addresses cannot be empty');
      checkAddressLength(bytes);
      memory.write(destination, utf8(formatAddress(prefix, bytes)));
      return 0;
    },
  };
}
