import { createInterface } from 'node:readline';
import { contained } from '../base/outside-text.js';

export interface Terminal {
  /** Prints one line, whatever the text holds. */
  say(text: string): void;
  /** Missing when nobody is there to answer. */
  ask?(question: string): Promise<string>;
}

/** An endpoint's or a client's text can neither move the cursor nor start a line that looks like ours. */
export const oneLine = (text: string): string => contained(text).replace(/[\n\t]/g, ' ');

function ask(question: string): Promise<string> {
  // Without `terminal`, Ctrl-C stays a signal.
  const lines = createInterface({ input: process.stdin, terminal: false });
  process.stdout.write(`${question} `);
  return new Promise<string>((resolve) => lines.once('line', resolve).once('close', () => resolve(''))).finally(() =>
    lines.close(),
  );
}

export const processTerminal = (): Terminal => ({
  say: (text) => void process.stdout.write(`${oneLine(text)}\n`),
  ...(process.stdin.isTTY && process.stdout.isTTY && { ask }),
});
