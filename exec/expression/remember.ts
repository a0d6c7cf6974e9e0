/** Computing a node only once, however many others read it. */
import { Arena } from '../memory/arena.js';
import type { Task } from '../task.js';
import { copyBatch } from '../vector/image.js';
import type { Vector } from '../vector/vector.js';
import type { Evaluate, Frame } from './frame.js';

export function oncePerFrame(evaluate: Evaluate): Evaluate {
  let lastFrame: Frame | undefined;
  let result: Vector;
  return (frame) => {
    if (frame !== lastFrame) [result, lastFrame] = [evaluate(frame), frame];
    return result;
  };
}

/** Computes all rows of the batch when any is first asked for, so that every reader sees the same value for a row. */
export function oncePerBatch(evaluate: Evaluate, task: Task): Evaluate {
  const arena = task.own(new Arena(task.account));
  const whole = oncePerFrame((root) => {
    arena.release();
    return copyBatch({ length: root.length, columns: [evaluate(root)] }, arena, task.scratch).columns[0];
  });
  return (frame) => frame.pick(whole(frame.root));
}
