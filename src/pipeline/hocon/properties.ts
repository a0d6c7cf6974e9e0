/** Java's `.properties` files, which HOCON reads as objects of strings. */
import { assign } from './merge.js';
import { checkNesting, emptyObject, type Node, type ObjectOf } from './tree.js';

const ESCAPES = new Map(Object.entries({ t: '\t', n: '\n', r: '\r', f: '\f' }));

export function parseProperties(text: string, file: string): ObjectOf<Node> {
  const entries = logicalLines(text).map(({ content, line }) => {
    const [lead, key] = /^((?:\\.|[^\s=:\\])*)\s*[=:]?\s*/.exec(content) ?? ['', ''];
    return { path: unescape(key).split('.'), text: unescape(content.slice(lead.length)), position: { file, line } };
  });
  const root = emptyObject<Node>({ file, line: 1 });
  // Longer keys go last, since `a.b` wins over `a` wherever it stands.
  for (const { path, ...value } of entries.sort((a, b) => a.path.length - b.path.length)) {
    checkNesting(path.length, value.position);
    assign(root, path, { kind: 'string', ...value });
  }
  return root;
}

/** A line that ends in an odd number of backslashes goes on in the next. */
function logicalLines(text: string): { content: string; line: number }[] {
  const lines: { content: string; line: number }[] = [];
  let goesOn = false;
  for (const [i, line] of text.split(/\r\n|\r|\n/).entries()) {
    const content = line.trimStart();
    if (!goesOn && /^([#!]|$)/.test(content)) continue;
    if (!goesOn) lines.push({ content: '', line: i + 1 });
    goesOn = content.replaceAll('\\\\', '').endsWith('\\');
    lines[lines.length - 1].content += goesOn ? content.slice(0, -1) : content;
  }
  return lines;
}

function unescape(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.)/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES.get(code) ?? code),
  );
}
