/** What the npm scripts share in reading their arguments. */
import { messageOf } from '../src/base/errors.js';

/** Ends the program with its usage if that is asked for, or with the problem too if `read` throws. */
export function readArguments<T>(usage: string, read: (args: string[]) => T): T {
  const args = process.argv.slice(2);
  if (args.includes('--help') || args.includes('-h')) {
    console.log(usage);
    process.exit(0);
  }
  try {
    return read(args);
  } catch (error) {
    console.error(`${messageOf(error)}\n\n${usage}`);
    process.exit(1);
  }
}

/** Puts an argument's name before the phrase that its reader throws. */
export function named<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new Error(`${name} ${messageOf(error)}.`);
  }
}

/** The parts that the arguments name, or all but those that are `onlyByName`. */
export function readParts<Part extends string>(script: string, parts: Part[], onlyByName: Part[] = []): Part[] {
  const all = onlyByName.length > 0 ? `all but ${onlyByName.join(', ')}` : 'all of them';
  const usage = `Usage: npm run ${script} [part…]\n\nThe parts are ${parts.join(', ')}. The default is ${all}.`;
  return readArguments(usage, (args) => {
    const unknown = args.find((arg) => !parts.includes(arg as Part));
    if (unknown !== undefined) throw new Error(`There is no part "${unknown}".`);
    return args.length > 0 ? (args as Part[]) : parts.filter((part) => !onlyByName.includes(part));
  });
}
