/** Opening JSON files: JSON Lines, one array of objects, or objects that span lines. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { STRING } from '../../../planner/types.js';
import type { InputFile, OpenContext, OpenFile } from '../format.js';
import { readBytes, SPACE } from '../text/chunk.js';
import { decodeFile, type DecodedFile, type Extent } from '../text/encoding.js';
import { isSampled, surveyFile } from '../text/infer.js';
import { checkOptions, corruptColumnName, flagOption, hasUsualLineEnds, READING_OPTIONS } from '../text/options.js';
import type { TextSource } from '../text/syntax.js';
import { readingRules, textOpener, type Opened } from '../text/table.js';
import { JsonFlaw, LENIENCY_OPTIONS, parseJson, readLeniency, type Json, type Leniency } from './parse.js';
import { jsonFormat, type JsonLayout } from './read.js';
import { fieldsOf, INFERENCE_OPTIONS, inferenceRules, shapeNamed, type Shape } from './shape.js';

type JsonSource = TextSource<JsonLayout>;

const EDGE_BYTES = 2 ** 14;

export const openJson: OpenFile = textOpener(jsonFormat, examine);

async function examine(input: InputFile, context: OpenContext, extent: Extent): Promise<Opened<JsonLayout>> {
  const { options, defaults, schema } = context;
  const known = `${READING_OPTIONS} ${LENIENCY_OPTIONS}${defaults === 'spark' ? ` ${INFERENCE_OPTIONS}` : ''}`;
  checkOptions(context, { format: 'JSON', known, missing: 'singleVariantColumn' });
  if (!hasUsualLineEnds(options)) throw notImplemented('a lineSep other than a line end in JSON');
  const decoded = await decodeFile(input, context, extent);
  const { arrangement, firstRow } = arrangementOf(decoded, context);
  const source: JsonSource = {
    ...readingRules(context),
    file: decoded.file,
    firstRow,
    columns: schema ?? [],
    sampled: isSampled(input.size, extent),
    layout: { arrangement, leniency: readLeniency(options, defaults), closed: !schema },
  };
  const detected = new Map([
    ['encoding', decoded.encoding],
    ['multiLine', String(arrangement !== 'lines')],
  ]);
  if (!schema) return { ...(await infer(source, context)), detected };
  const { rows } = await surveyFile(jsonFormat, { ...source, sampled: true }, { columns: new Map() }, context);
  return { source, rows, detected };
}

function arrangementOf(
  { file, start }: DecodedFile,
  { options, defaults }: OpenContext,
): { arrangement: JsonLayout['arrangement']; firstRow: number } {
  const multiLine = flagOption(options, 'multiLine') ?? (defaults === 'spark' ? false : undefined);
  if (multiLine === false) return { arrangement: 'lines', firstRow: start };
  const head = readBytes(file, start, EDGE_BYTES).toString('latin1');
  const opening = /^\s*(?:\[\s*\]\s*)*(\[\s*)?/.exec(head)!;
  if (opening[1] !== undefined) {
    checkArrayIsClosed(file);
    return { arrangement: 'array', firstRow: start + opening[0].length };
  }
  const isDocuments = multiLine ?? spansLines(head.slice(opening[0].length), readLeniency(options, defaults));
  return { arrangement: isDocuments ? 'documents' : 'lines', firstRow: start + opening[0].length };
}

/** Whether the first value goes on past its line. A damaged line of JSON Lines fails by the start of the next. */
function spansLines(head: string, leniency: Leniency): boolean {
  const lineEnd = /[\r\n]\s*/.exec(head);
  // JSON Lines can be read as documents too, only more slowly.
  if (!lineEnd) return head.length > EDGE_BYTES / 2;
  const [line, all] = [head.slice(0, lineEnd.index), head].map((text) =>
    parseJson(text, { ...leniency, trailingText: true }),
  );
  return line instanceof JsonFlaw && (!(all instanceof JsonFlaw) || all.at > lineEnd.index + lineEnd[0].length);
}

function checkArrayIsClosed(file: InputFile): void {
  const tail = readBytes(file, Math.max(0, file.size - EDGE_BYTES), EDGE_BYTES);
  if ((tail.findLast((byte) => byte > SPACE) ?? 0x5d) === 0x5d) return;
  throw new TsqlError('MALFORMED_RECORD_IN_PARSING', {
    message: "The file starts a JSON array, but does not end with its ']'. It may have been cut short.",
    file: file.name,
  });
}

async function infer(source: JsonSource, context: OpenContext): Promise<Opened<JsonLayout>> {
  const rules = inferenceRules(context.options, source.spelling);
  const shapes = new Map<string, Shape>();
  const addStranger = (name: string, json: Json): void => shapeNamed(shapes, name, rules).add(json);
  const { rows, sawFaults } = await surveyFile(jsonFormat, source, { columns: shapes, addStranger }, context);
  const fields = fieldsOf(shapes, rules);
  const name = corruptColumnName(context.options, context.settings);
  const keepsCorrupt = sawFaults && source.mode === 'PERMISSIVE' && !shapes.has(name);
  const columns = keepsCorrupt ? rules.arrange([...fields, { name, type: STRING }]) : fields;
  const corruptField = keepsCorrupt ? columns.findIndex((column) => column.name === name) : -1;
  return { source: { ...source, columns, corruptField, layout: { ...source.layout, closed: source.sampled } }, rows };
}
