/** A folder with a configuration, to run and to look into. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { filesIn, folderWith, openEngine, tsql } from '../engine/workspace.js';

const TEMPLATES = `
  csv { type = CsvFileDataObject, path = "~{id}" }
  json { type = JsonFileDataObject, path = "~{id}" }
  parquet { type = ParquetFileDataObject, path = "~{id}" }`;

/** In `config`, `@csv`, `@json` and `@parquet` stand for a data object in the folder of its id. */
export function projectWith(config, files = {}) {
  const text = config.replace(/@(csv|json|parquet)/g, '${$1}');
  const folder = folderWith({ 'config/main.conf': text, 'config/templates.conf': TEMPLATES, ...files });
  const engine = openEngine({ threads: 0 });
  const args = (more) => [
    'run',
    '-c',
    'config',
    '--threads',
    '0',
    ...(more.includes('-f') ? [] : ['-f', 'ids:.*']),
    ...more,
  ];
  const attempt = (...more) => tsql(args(more), { cwd: folder });
  return {
    folder,
    args,
    attempt,
    async run(...more) {
      const ended = await attempt(...more);
      expect(ended, ended.stderr).toMatchObject({ status: 0 });
      return ended;
    },
    put(name, content) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    },
    files: (name = '') => filesIn(join(folder, name)).filter((file) => !/_SUCCESS|^config/.test(file)),
    /** The rows of a Parquet folder as sorted lines, with | between the values. */
    async lines(name, columns = '*') {
      const result = await engine.sql(`SELECT ${columns} FROM '${join(folder, name)}'`);
      return result
        .toText()
        .map((row) => row.map(String).join('|'))
        .sort();
    },
    async schema(name) {
      const { columns } = await engine.sql(`FROM '${join(folder, name)}'`);
      return columns.map(({ name, type }) => `${name} ${type}`).join(', ');
    },
  };
}

/** A CopyAction that is named after its output. */
export function copy(input, output, more = '') {
  return `actions.${output} { type = CopyAction, inputId = ${input}, outputId = ${output}, ${more} }\n`;
}

export function sql(code) {
  return `transformers = [{ type = SQLDfTransformer, code = """${code}""" }]`;
}

/** From the summary: the status and rows of each action. */
export function summaryOf({ stdout }) {
  const rows = stdout
    .split('\n')
    .slice(3, -2)
    .map((line) => line.split('│').map((cell) => cell.trim()));
  return Object.fromEntries(rows.map(([, action, status, count]) => [action, `${status} ${count}`.trim()]));
}
