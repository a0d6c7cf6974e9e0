/** The table that an opened text file is. */
import type { Field } from '../../../planner/types.js';
import { refuseLegacyReading } from '../../datetime/legacy-policy.js';
import type { InputFile, OpenContext, OpenFile, Options, ReadableTable } from '../format.js';
import type { Extent } from './encoding.js';
import { planMorsels } from './morsels.js';
import { corruptColumnName, modeOption, readSpelling } from './options.js';
import type { TextSplit } from './scan.js';
import { textStatistics } from './statistics.js';
import type { TextFormat, TextSource } from './syntax.js';

export interface Opened<Layout> {
  readonly source: TextSource<Layout>;
  readonly rows: number;
  readonly detected?: Options;
}

export type Examine<Layout> = (file: InputFile, context: OpenContext, extent: Extent) => Promise<Opened<Layout>>;

/** Opens a file by a sample, and settles it by examining it again, whole. Spark's defaults never rest on a sample. */
export function textOpener<Layout, Raw>(format: TextFormat<Layout, Raw>, examine: Examine<Layout>): OpenFile {
  async function open(file: InputFile, context: OpenContext, extent: Extent): Promise<ReadableTable> {
    const { source, rows, detected } = await examine(file, context, extent);
    if (context.defaults === 'spark') source.columns.forEach(({ type }) => refuseLegacyReading(type, context.settings));
    if (source.columns.length === 0) context.warn(`${file.name} holds no data, so it has no columns.`);
    return {
      name: file.name,
      fields: source.columns.map(({ name, type }): Field => ({ name, type })),
      statistics: textStatistics(format, source, rows, context.settings),
      detected,
      split(request, splitContext) {
        const scan = { source, columns: request.columns.map(({ field, type }) => ({ field, type })) };
        const morsels = planMorsels(source.firstRow, source.file.size, splitContext);
        const split = (_: unknown, index: number): TextSplit<Layout> => {
          const bytes = Math.min(morsels.size, source.file.size - source.firstRow - index * morsels.size);
          return { reader: format.name, bytes, scan, morsels, index };
        };
        return Promise.resolve(Array.from({ length: morsels.count }, split));
      },
      settle: source.sampled ? (signal) => open(file, { ...context, signal }, 'whole') : undefined,
    };
  }
  return (file, context) => open(file, context, context.defaults === 'spark' ? 'whole' : 'sample');
}

/** The parts of a source that the options alone decide. */
export function readingRules(context: OpenContext): Pick<TextSource<unknown>, 'spelling' | 'mode' | 'corruptField'> {
  const { options, defaults, schema, settings } = context;
  const corruptName = corruptColumnName(options, settings);
  return {
    spelling: readSpelling(options, defaults === 'spark' ? 'spark' : schema ? 'cast' : 'exact', settings),
    mode: modeOption(options) ?? (defaults === 'spark' ? 'PERMISSIVE' : 'FAILFAST'),
    corruptField: schema?.findIndex(({ name, type }) => name === corruptName && type.kind === 'string') ?? -1,
  };
}
