const DIRECTION_CONTROLS = /\p{Bidi_Control}/gu;
const OTHER_CONTROLS = /(?![\n\t])[\p{Cc}\p{Zl}\p{Zp}]/gu;
/** No script stacks more marks than this on a letter, and a taller stack draws over the lines around it. */
const STACKED_MARKS = /(\p{M}{4})\p{M}+/gu;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/**
 * Text that someone else wrote, made unable to change the text around it. Right-to-left letters need no control
 * character to pull nearby numbers and punctuation into their order, so they go inside a Unicode isolate.
 */
export function contained(text: string): string {
  const plain = text.replace(DIRECTION_CONTROLS, '').replace(OTHER_CONTROLS, ' ').replace(STACKED_MARKS, '$1');
  return RIGHT_TO_LEFT.test(plain) ? `\u2066${plain}\u2069` : plain;
}
