/** `tsql explain`. */
import { formatReport } from '../../planner/physical/report.js';
import { explain } from '../explain.js';
import type { Arguments } from './arguments.js';
import { escapeControlsInLines } from './printable.js';
import { callOf, deliver, openSession, outputPath, readStatements, textFormat } from './setup.js';
import { COMMANDS } from './usage.js';

export async function explainCommand(args: Arguments): Promise<void> {
  const namesPage = /\.html?$/i.test(outputPath(args) ?? '');
  const format = args.choice('format', COMMANDS.explain.formats) ?? (namesPage ? 'html' : textFormat(args));
  const [session, call] = [openSession(args), callOf(args)];
  const statements = await readStatements(args, session, call);
  const report = await explain(session, statements, { ...call, analyze: args.has('analyze') });
  if (format === 'html') {
    const { planPage } = await import('../plan-page/page.js');
    const { span } = statements[statements.length - 1];
    const sql = span?.text.slice(span.start, span.end) ?? '';
    return deliver(planPage(report, { sql, warnings: [...call.warnings] }), args, session);
  }
  const text = format === 'json' ? JSON.stringify(report, null, 2) : formatReport(report).trimEnd();
  await deliver(`${escapeControlsInLines(text)}\n`, args, session);
}
