/** Tasks on one thread take turns, one to each pass of the event loop, so that neither it nor a small query waits long. */

const TURN_MILLISECONDS = 5;

const waiting: (() => void)[] = [];
let turnEnds = 0;

export function isTurnOver(): boolean {
  return performance.now() > turnEnds;
}

export function nextTurn(): Promise<void> {
  return new Promise((resume) => {
    if (waiting.push(resume) === 1) setImmediate(startTurn);
  });
}

function startTurn(): void {
  turnEnds = performance.now() + TURN_MILLISECONDS;
  waiting.shift()!();
  if (waiting.length > 0) setImmediate(startTurn);
}
