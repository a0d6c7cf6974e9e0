/** `tsql check-join`. */
import { checkJoin } from '../check-join/check-join.js';
import { keyNamesOf } from '../check-join/keys.js';
import { wrongCall, type Arguments } from './arguments.js';
import { escapeControlsInLines } from './printable.js';
import { asPartOfCall, callOf, deliver, openSession, textFormat } from './setup.js';

export async function checkJoinCommand(args: Arguments): Promise<void> {
  if (args.operands.length !== 2)
    throw wrongCall('tsql check-join takes two paths or tables.', 'Put a glob in quotes.');
  if (!args.has('on')) throw wrongCall('tsql check-join needs the keys.', 'Add --on id, or --on a=b,c=d.');
  const [left, right] = args.operands;
  const on = args.list('on').join(',');
  asPartOfCall(() => keyNamesOf(on));
  const format = textFormat(args);
  const session = openSession(args);
  const { findings, report } = await session.within(callOf(args), (it) => checkJoin({ left, right, on }, it));
  const text = format === 'json' ? JSON.stringify(findings, null, 2) : report;
  await deliver(`${escapeControlsInLines(text)}\n`, args, session);
}
