/** Calls a UDF from a task on any thread. */
import { internalError, TsqlError } from '../../planner/errors.js';
import type { Call } from '../../planner/logical/expression.js';
import type { VectorFunction } from '../functions/definition.js';
import { loadV8 } from '../load-v8.js';
import { type Address, bytesAt, int32, kernels, uint32 } from '../memory/heap.js';
import type { Failure } from '../scheduler/messages.js';
import type { Task } from '../task.js';
import { prepareImage, readImage } from '../vector/image.js';
import { deskOnThisThread } from './desk.js';
import { ACCOUNT, ADDRESS, ASKED, bellOf, CLAIMED, FAILED, findSlot, FREE, FUNCTION, SIZE, STATE } from './slots.js';

export function callUdf({ overload: number, type }: Call, desk: Address, task: Task): VectorFunction {
  const local = deskOnThisThread(desk);
  if (local) return (args, length) => local.call(number, { args, length }, task);
  return (args, length) => {
    const image = prepareImage({ length, columns: args }, task.scratch);
    const request = task.scratch.allocate(image.size);
    image.writeTo(request);
    return readImage(ask(desk, { number, request }, task), [type]).columns[0];
  };
}

/** Gives the image of the answer, in scratch memory. */
function ask(desk: Address, { number, request }: { number: number; request: Address }, task: Task): Address {
  const slot = findSlot(desk, (each) => Atomics.compareExchange(int32, each + STATE, FREE, CLAIMED) === FREE);
  if (slot === undefined) throw internalError('Too many threads are waiting for a UDF.');
  int32[slot + FUNCTION] = number;
  int32[slot + ACCOUNT] = task.account.id;
  uint32[slot + ADDRESS] = request;
  Atomics.store(int32, slot + STATE, ASKED);
  Atomics.add(int32, bellOf(desk), 1);
  Atomics.notify(int32, bellOf(desk));
  while (Atomics.load(int32, slot + STATE) === ASKED) Atomics.wait(int32, slot + STATE, ASKED);

  const reply = { address: uint32[slot + ADDRESS], size: uint32[slot + SIZE] };
  if (Atomics.exchange(int32, slot + STATE, FREE) === FAILED) {
    const { code, details } = loadV8().deserialize(Buffer.from(bytesAt(reply.address, reply.size))) as Failure;
    throw new TsqlError(code, details);
  }
  const copy = task.scratch.allocate(reply.size);
  kernels.copyBytes(reply.address, reply.size, copy);
  task.account.free(reply);
  return copy;
}
