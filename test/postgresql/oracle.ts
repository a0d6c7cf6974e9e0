/** The same tables in tsql and in a real PostgreSQL, and their answers in one form. */
import { PGlite } from '@electric-sql/pglite';
import { Engine } from 'tsql-engine';

const TYPE_FAMILIES = [
  ['integer', /^(tinyint|smallint|int|bigint)$/, [20, 21, 23]],
  ['fraction', /^(decimal.*|float|double)$/, [700, 701, 1700]],
  ['boolean', /^boolean$/, [16]],
  ['date', /^date$/, [1082]],
  ['timestamp', /^timestamp_ntz$/, [1114]],
  ['timestamptz', /^timestamp$/, [1184]],
] as const;

/** Every value stays the text that PostgreSQL sent. */
const AS_TEXT = Object.fromEntries(Array.from({ length: 4000 }, (_, type) => [type, (text) => text]));

export class Oracle {
  private constructor(
    readonly postgres: PGlite,
    readonly engine: Engine,
  ) {}

  static async open() {
    const postgres = await PGlite.create();
    await postgres.exec("SET TIME ZONE 'UTC'; CREATE DOMAIN string AS text; CREATE DOMAIN double AS float8");
    return new Oracle(postgres, new Engine({ threads: 0 }));
  }

  /** Takes statements that both understand. */
  async prepare(statements) {
    for (const statement of statements) {
      await this.postgres.exec(statement);
      await this.engine.sql(statement);
    }
  }

  async expected(sql, isOrdered) {
    const { fields, rows } = await this.postgres.query<string[]>(sql, [], { rowMode: 'array', parsers: AS_TEXT });
    const familyOf = (id) => TYPE_FAMILIES.find(([, , ids]) => ids.some((one) => one === id))?.[0];
    return answerOf(
      fields.map(({ name, dataTypeID }) => ({ name, family: familyOf(dataTypeID) })),
      rows,
      isOrdered,
    );
  }

  async actual(sql, isOrdered) {
    const result = await this.engine.sql(sql, { dialect: 'postgresql' });
    const familyOf = (type) => TYPE_FAMILIES.find(([, pattern]) => pattern.test(type))?.[0];
    return answerOf(
      result.columns.map(({ name, type }) => ({ name, family: familyOf(type) })),
      result.toText(),
      isOrdered,
    );
  }

  async close() {
    await Promise.all([this.postgres.close(), this.engine.close()]);
  }
}

function answerOf(columns, rows, isOrdered) {
  const lines = rows.map((row) => row.map((text, i) => cellOf(text, columns[i].family)).join(' | '));
  return {
    columns: columns.map(({ name, family }) => `${name} ${family ?? 'other'}`),
    rows: isOrdered ? lines : lines.sort(),
  };
}

/** Results are printed as Spark prints them. To compare digits exactly, a case casts to text. */
function cellOf(text, family) {
  if (text === null) return '(null)';
  if (family === 'fraction') return Number(text).toPrecision(13);
  if (family === 'timestamptz') return text.replace(/\+00$/, '');
  return family === 'boolean' ? text[0] : text;
}
