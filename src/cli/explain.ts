/** `tsql explain`. */
import { notImplemented } from '../../planner/errors.js';
import { formatReport } from '../../planner/physical/report.js';
import { explain } from '../explain.js';
import type { Arguments } from './arguments.js';
import { escapeControlsInLines } from './printable.js';
import { callOf, deliver, openSession, readStatements, textFormat } from './setup.js';

export async function explainCommand(args: Arguments): Promise<void> {
  if (args.text('format') === 'html') throw notImplemented('plans as HTML');
  const format = textFormat(args);
  const [session, call] = [openSession(args), callOf(args)];
  const report = await explain(session, await readStatements(args, call), { ...call, analyze: args.has('analyze') });
  const text = format === 'json' ? JSON.stringify(report, null, 2) : formatReport(report).trimEnd();
  await deliver(`${escapeControlsInLines(text)}\n`, args, session);
}
