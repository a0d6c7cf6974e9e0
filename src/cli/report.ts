/** Errors and warnings, as the command line shows them. */
import type { Span, TsqlError } from '../../planner/errors.js';
import { paint } from './colour.js';
import { escapeControls, escapeControlsInLines, widthFunction } from './printable.js';
import { eraseProgress } from './progress-line.js';

/** Generated SQL may be one endless line. */
const CONTEXT_CHARACTERS = 60;

export function reportWarning(message: string): void {
  eraseProgress();
  process.stderr.write(`${paint('yellow', 'warning:')} ${escapeControls(message)}\n`);
}

export async function reportError({ code, details, file, line, column }: TsqlError): Promise<void> {
  const place = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean).join(', ');
  const lines = [`${paint('red', 'error:')} [${code}] ${escapeControlsInLines(details.message)}`];
  if (place) lines.push(`  at ${escapeControls(place)}`);
  if (details.span) lines.push(...(await excerpt(details.span)));
  if (details.hint) lines.push(escapeControlsInLines(details.hint));
  eraseProgress();
  process.stderr.write(`${lines.join('\n')}\n`);
}

/** The line of SQL, and carets under the faulty part. */
async function excerpt({ text, start, end }: Span): Promise<string[]> {
  const lineNumber = text.slice(0, start).split(/\r\n|\r|\n/).length;
  const lead = text.slice(Math.max(text.lastIndexOf('\n', start - 1), text.lastIndexOf('\r', start - 1)) + 1, start);
  const rest = text.slice(start).split(/[\r\n]/, 1)[0];
  const [before, fault, after] = [
    lead.length > CONTEXT_CHARACTERS ? `...${lead.slice(-CONTEXT_CHARACTERS)}` : lead,
    rest.slice(0, Math.min(end - start, CONTEXT_CHARACTERS)),
    clip(rest.slice(Math.min(end - start, CONTEXT_CHARACTERS))),
  ].map((part) => escapeControls(part.replaceAll('\t', '  ')));
  const width = await widthFunction([before, fault]);
  const gutter = `  ${lineNumber} | `;
  const carets = ' '.repeat(width(before)) + paint('red', '^'.repeat(Math.max(1, width(fault))));
  return [gutter + before + fault + after, '| '.padStart(gutter.length) + carets];
}

function clip(text: string): string {
  return text.length > CONTEXT_CHARACTERS ? `${text.slice(0, CONTEXT_CHARACTERS)}...` : text;
}
