import { expect, test } from 'vitest';
import { copy, projectWith } from './project.js';

const PARTS = {
  'stg-parts/a.csv': 'partNo,Größe cm,qty\n1,a,5\n2,b,0\n3,c,\n',
  'depots/a.csv': 'partNo,city\n2,Bern\n4,Chur\n',
};

/** An action for each chain, from stg-parts to a Parquet folder of the chain's name. */
function projectOf(chains, more = '', files = {}) {
  const actions = Object.entries(chains).map(
    ([name, chain]) => `dataObjects.${name} = @parquet\n${copy('stg-parts', name, `transformers = [${chain}]`)}`,
  );
  return projectWith(`dataObjects { stg-parts = @csv, depots = @csv }\n${actions.join('')}${more}`, {
    ...PARTS,
    ...files,
  });
}

function custom(outputs, transformers) {
  return `${outputs.map((id) => `dataObjects.${id} = @parquet\n`).join('')}
    actions.${outputs[0]} { type = CustomSparkAction, input-ids = [stg-parts, depots], output-ids = [${outputs}]
      ${transformers} }\n`;
}

test('the predefined transformers', async () => {
  const decimals = `{ type = SQLDfTransformer, code = """SELECT decimal(1) a, 12BD b, 1234BD c, 12345678901BD d, 1.5 e,
    1234567.5 f FROM stg_parts""" }`;
  const project = projectOf({
    added: `{ type = AdditionalColumnsTransformer, additionalColumns { run = runId, app = application, none = "null || ''" }
      additionalDerivedColumns { qty = "qty + run" } }`,
    black: '{ type = BlacklistTransformer, columnBlacklist = [QTY, nope] }',
    white: '{ type = WhitelistTransformer, column-whitelist = [qty, partno] }, { type = ColNamesLowercaseTransformer }',
    kept: `{ type = io.smartdatalake.FilterTransformer, filterClause = "qty > 0" }
      { type = RepartitionTransformer, numberOfTasksPerPartition = 2, keyCols = [qty] }`,
    valid: `{ type = DataValidationTransformer, rules = [
      { type = RowLevelValidationRule, condition = "qty > 0", errorMsg = "no stock" }
      { type = RowLevelValidationRule, condition = "partNo <> 2" }] }`,
    names: '{ type = StandardizeColNamesTransformer }',
    types: `${decimals}, { type = StandardizeSparkDatatypesTransformer }`,
  });
  const { stderr } = await project.run('-n', 'nightly');
  expect(stderr).toContain('There is no column `nope`');
  expect(await project.lines('added', 'qty, typeof(run), app, none')).toEqual(
    ['1', '6', 'null'].map((qty) => `${qty}|int|nightly|null`),
  );
  expect(await project.schema('black')).toBe('partNo string, Größe cm string');
  expect(await project.schema('white')).toBe('partno string, qty string');
  expect(await project.lines('kept')).toEqual(['1|a|5']);
  expect(await project.lines('valid', 'partNo, errors')).toEqual([
    '1|[]',
    '2|[no stock, validation rule "partNo <> 2" failed!]',
    '3|[]',
  ]);
  expect(await project.schema('names')).toBe('part_no string, groeecm string, qty string');
  expect(await project.schema('types')).toBe('a int, b tinyint, c smallint, d bigint, e float, f double');
});

test('SQL: views, chains, tokens and the deprecated form', async () => {
  const project = projectOf(
    {
      chain: `{ type = SQLDfTransformer, name = first-step, code = "SELECT max(stg_parts.qty) m FROM %{inputViewName}" }
        { type = SQLDfTransformer, sqlCode = "SELECT m, '%{a} %{b} %{isExec}' FROM first_step_sdltemp"
          options { a = 1, b = kept }, runtimeOptions { a = "feed || attemptId", b = "null" } }`,
      older: '{ type = FilterTransformer, filterClause = "qty = 0" }, { type = SQLDfTransformer, file = q.sql }',
    },
    custom(
      ['joined', 'counted'],
      `transformers = [
        { type = DfTransformerWrapperDfsTransformer, subFeedsToApply = [depots]
          transformer { type = SQLDfTransformer, code = "SELECT partNo, upper(city) city FROM depots" } }
        { type = SQLDfsTransformer, code.joined = "SELECT qty, city FROM %{inputViewName_stg-parts} JOIN depots USING (partNo)" }]
      transformer.sqlCode.counted = "SELECT count(*) FROM joined"`,
    ),
    { 'config/q.sql': 'SELECT partNo FROM stg_parts;' },
  );
  await project.run();
  expect(await project.lines('chain')).toEqual(['5|ids:.*1 kept true']);
  expect(await project.lines('older')).toEqual(['2']);
  expect(await project.lines('joined')).toEqual(['0|BERN']);
  expect(await project.lines('counted')).toEqual(['1']);
});

test('code, UDFs and the two-input join; a shared result is computed once', async () => {
  const project = projectOf(
    {
      inline: `{ type = JavaScriptCodeDfTransformer, options.n = 2
        code = """(engine, options, df, id) => df.selectExpr(\`'\${id}'\`).limit(Number(options.n));""" }`,
      typed: '{ type = TypeScriptCodeDfTransformer, file = code/typed.ts }',
    },
    `global.script.code = """(engine: any) => {
       let calls = 0;
       engine.udf('next', (_: string) => ++calls, { returns: 'int' });
       engine.udf('near', (a: string, b: string) => Math.abs(+a - +b) === 1, { returns: 'boolean' });
     }"""\n` +
      custom(
        ['one', 'two'],
        `transformers = [{ type = SQLDfsTransformer, code.shared = "SELECT next(city) n FROM depots" }
          { type = TypeScriptCodeDfsTransformer
            code = "(e, o, dfs: object) => ({ one: dfs.shared.select('n'), two: dfs.shared.select('n') })" }]`,
      ) +
      custom(
        ['anti'],
        'transformers = [{ type = TwoInputJoinTransformer, joinType = Right anti, matchingFields = [partNo] }]',
      ) +
      custom(
        ['nearby'],
        `transformers = [{ type = TwoInputJoinTransformer, leftPrefix = l_, rightPrefix = r_
          condition = "near(stg_parts.partNo, depots.partNo)" }]`,
      ),
    {
      'code/shout.ts': 'export const shout = (text: string): string => `${text}!`;',
      'code/typed.ts': `import { col, type DataFrame } from 'tsql-engine';
        import { shout } from './shout.js';
        export default async (engine, options, df: DataFrame) => df.select(engine.udf('shout', shout)(col('partNo')));`,
    },
  );
  await project.run();
  expect(await project.lines('inline')).toEqual(['stg-parts', 'stg-parts']);
  expect(await project.lines('typed')).toEqual(['1!', '2!', '3!']);
  expect([await project.lines('one'), await project.lines('two')]).toEqual([
    ['1', '2'],
    ['1', '2'],
  ]);
  expect(await project.lines('anti')).toEqual(['4|Chur']);
  expect(await project.lines('nearby', 'l_partNo, r_city')).toEqual(['1|Bern', '3|Bern', '3|Chur']);
});
