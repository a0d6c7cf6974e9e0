/** What each thread of the pool runs. Tasks take turns on it, so it is never held by one that waits. */
import { internalError } from '../../planner/errors.js';
import { isHeapShared } from '../memory/heap.js';
import { makeTempFolder } from '../temp/temp-folder.js';
import { bytesOf, Credit, creditOf } from './inbox.js';
import { failureOf, type TaskReply, type TaskRequest } from './messages.js';
import { runTask, type Outlet } from './run-task.js';

async function serve({ job, assignment, patience, spillFolder, port }: TaskRequest): Promise<TaskReply> {
  const credit = new Credit(creditOf(assignment.workingBytes));
  port?.on('message', (bytes: number) => credit.repay(bytes));
  const outlet: Outlet = (delivery) => {
    const bytes = bytesOf(delivery);
    const buffer = delivery.piece?.bytes.buffer;
    port?.postMessage(delivery, buffer instanceof ArrayBuffer ? [buffer] : []);
    return credit.spend(bytes);
  };
  const host = {
    spillFolder: () => makeTempFolder(spillFolder),
    isRelieved: () => false,
    patience: () => patience,
  };
  try {
    if (!isHeapShared) throw internalError('A worker thread was started without the shared memory.');
    return { outcome: await runTask(job, assignment, host, outlet) };
  } catch (error) {
    return { failure: failureOf(error) };
  } finally {
    port?.postMessage(null);
  }
}

/** With no request, it only shows that the thread is ready. */
export default function handle(request?: TaskRequest): Promise<TaskReply> | undefined {
  return request && serve(request);
}
