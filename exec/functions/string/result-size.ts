import { limitExceeded } from '../../../planner/errors.js';

/** Even at three bytes a character, such a string fits the heap and what JavaScript allows. */
const MAX_RESULT_LENGTH = 2 ** 27;

/** Call this before making a string or a binary value whose length an argument dictates. */
export function checkResultSize(functionName: string, length: number): void {
  if (length <= MAX_RESULT_LENGTH) return;
  throw limitExceeded({
    message: `${functionName} would make a value of ${length} characters or bytes; the most is ${MAX_RESULT_LENGTH}.`,
  });
}
