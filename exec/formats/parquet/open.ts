/** A Parquet file as a table. */
import type { Settings } from '../../../planner/settings.js';
import { isOn } from '../../../planner/switches.js';
import type { ColumnStatistics, TableStatistics } from '../../../planner/table.js';
import { sameType, type Field } from '../../../planner/types.js';
import { placedInFile } from '../codecs/damage.js';
import type { InputFile, OpenContext, ReadableTable, ScanRequest, Split, SplitContext } from '../format.js';
import { checkOptions } from '../text/options.js';
import { calendarMarker } from './decode/calendar.js';
import { binaryAsString, mapLeaves, retyped, typeFromSparkSchema } from './decode/declared-types.js';
import type { ColumnChunk, Footer } from './decode/footer.js';
import { readFooter } from './decode/known-footers.js';
import { LeafFacts } from './decode/leaf-facts.js';
import { PageFile } from './decode/page-file.js';
import { asField, columnsOf, type Column, type LeafColumn, type NamedColumn } from './decode/schema.js';
import { splitRowGroups } from './decode/splits.js';
import { averageWidth, overlapTest } from './decode/statistics.js';
import { OPTION_NAMES, PageType, SPARK_SCHEMA_KEY } from './spec.js';

export async function openParquet(file: InputFile, context: OpenContext): Promise<ReadableTable> {
  checkOptions(context, OPTION_NAMES);
  return inFile(file, () => {
    const footer = readFooter(file);
    return new ParquetTable(file, footer, declaredColumns(footer, context), context.settings);
  });
}

function inFile<T>(file: InputFile, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw placedInFile(error, file.name);
  }
}

function declaredColumns(footer: Footer, context: OpenContext): NamedColumn[] {
  const { schema, settings } = context;
  const byName = (fields: readonly Field[] = []): Map<string, Field> =>
    new Map(fields.map((field) => [field.name.toLowerCase(), field]));
  const sparkSchema = typeFromSparkSchema(footer.metadata.get(SPARK_SCHEMA_KEY));
  const declarations = [byName(sparkSchema?.kind === 'struct' ? sparkSchema.fields : []), byName(schema)];
  const binaryIsText = isOn(settings, 'parquet.binaryAsString');
  const markCalendar = calendarMarker(footer, context);
  const adjust = (leaf: LeafColumn): LeafColumn => markCalendar(binaryIsText ? binaryAsString(leaf) : leaf);
  return columnsOf(footer.schema).map(({ name, column }) => ({
    name,
    column: declarations.reduce(
      (stored, declared) => retyped(stored, declared.get(name.toLowerCase())?.type),
      mapLeaves(column, adjust),
    ),
  }));
}

class ParquetTable implements ReadableTable {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly statistics: TableStatistics;
  private readonly columns: readonly Column[];

  constructor(
    private readonly file: InputFile,
    private readonly footer: Footer,
    columns: readonly NamedColumn[],
    private readonly settings: Settings,
  ) {
    this.name = file.name;
    this.fields = columns.map(asField);
    this.columns = columns.map(({ column }) => column);
    const known: ColumnStatistics[] = [];
    this.statistics = {
      rows: footer.rowGroups.reduce((total, group) => total + group.rows, 0),
      column: (field) => (known[field] ??= inFile(file, () => this.estimate(this.columns[field]))),
    };
  }

  async split(request: ScanRequest, context: SplitContext): Promise<readonly Split[]> {
    return inFile(this.file, () => {
      const tests = request.columns.flatMap(({ field, type, bounds }) => {
        const column = this.columns[field];
        if (!bounds || column.kind !== 'leaf' || !sameType(type, column.type)) return [];
        const overlaps = overlapTest(column, bounds);
        const { ranges } = LeafFacts.of(column, this.footer, this.settings);
        return [(group: number) => overlaps(ranges[group])];
      });
      const groups = this.footer.rowGroups.filter((_, group) => tests.every((mayMatch) => mayMatch(group)));
      const columns = request.columns.map(({ field }) => this.columns[field]);
      return splitRowGroups({ file: this.file, columns, groups }, context);
    });
  }

  private estimate(column: Column): ColumnStatistics {
    if (column.kind !== 'leaf') return { width: averageWidth(column, this.footer) };
    return LeafFacts.of(column, this.footer, this.settings).statistics((chunk) => this.dictionarySize(chunk));
  }

  private dictionarySize({ place, isAllDictionary }: ColumnChunk): number | undefined {
    if (!isAllDictionary) return undefined;
    const pages = new PageFile(this.file.path);
    try {
      const { header } = pages.pageAt(place.start, place);
      return header.type === PageType.dictionary ? header.values : undefined;
    } finally {
      pages.close();
    }
  }
}
