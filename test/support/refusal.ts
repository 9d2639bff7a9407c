import { expect } from 'vitest';

/** Asserts that the promise rejects with this code and a message that matches, and returns the error. */
export async function refused(promise, code, message = /./) {
  const outcome = await promise.then(
    (value) => ({ answered: value }),
    (error) => error,
  );
  expect({ code: outcome.code, message: outcome.message, answered: outcome.answered }).toEqual({
    code,
    message: expect.stringMatching(message),
  });
  return outcome;
}
