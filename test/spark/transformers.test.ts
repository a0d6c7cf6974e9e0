/** Python and Scala transformers. Each run starts a JVM, so one run holds many actions. */
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { CLI, startNode, tsql } from '../engine/workspace.js';
import { copy, projectWith, summaryOf } from '../sdlb/project.js';

const INPUT = { 'stg-parts/a.csv': 'id,name\n1,bolt\n2,nut\n' };
const AWKWARD = `it's \\" $x \\\\ %{y} é`;
const AWKWARD_TEXT = JSON.parse(`"${AWKWARD}"`);
const EVERY_TYPE = `SELECT NULL AS nothing, 1Y AS tiny, 1.50 AS exact, x'00ff' AS bytes, DATE '1500-03-01' AS day,
  TIMESTAMP '2024-03-01 12:00:00.000001' AS moment, TIMESTAMP_NTZ '2024-03-01 12:00:00' AS clock,
  INTERVAL 3 DAY AS span, map('k', array(named_struct('a.b', 1))) AS \`odd, name\``;

beforeAll(() => {
  vi.stubEnv('JAVA_TOOL_OPTIONS', '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC');
});

const python = (code, more = '') => `{ type = PythonCodeDfTransformer, ${more} code = """${code}""" }`;
const scala = (code, more = '') => `{ type = ScalaCodeSparkDfTransformer, ${more} code = """${code}""" }`;

/** Each key names an action and its output, and each value has the action's attributes. */
function projectOf(copies, { config = '', files = {} } = {}) {
  const actions = Object.entries<string>(copies).map(
    ([id, more]) => `dataObjects.${id} = @parquet\n${copy('stg-parts', id, more)}`,
  );
  return projectWith(`dataObjects.stg-parts = @csv\n${actions.join('')}${config}`, { ...INPUT, ...files });
}

test('Python runs unchanged, and a failure stops only its action', async () => {
  const project = projectOf(
    {
      shout: `transformers = [${python(
        `
        |from pyspark.sql.functions import lit, udf
        |def shout(text):
        |    return text.upper() + options['mark']
        |print('called with', options['isExec'], options['phase'])
        |facts = [dataObjectId, sc.master, session.conf.get('spark.sql.session.timeZone'), sqlContext.getConf('my.key')]
        |setOutputDf(inputDf.select(udf(shout)('name').alias('loud'), lit(' '.join(facts)).alias('facts')))
        `,
        `options.mark = "${AWKWARD}", runtimeOptions.phase = executionPhase,`,
      )}, { type = SQLDfTransformer, code = "SELECT * FROM pythonSparkTransform WHERE loud LIKE 'B%'" }]`,
      plain: `transformer.sqlCode = """${EVERY_TYPE}"""`,
      same: `transformer.sqlCode = """${EVERY_TYPE}""", transformers = [${python('setOutputDf(inputDf)')}]`,
      old: 'transformer.pythonFile = last.py',
      broken: `transformers = [${python(`
        from pyspark.sql.functions import udf
        def invert(id):
            return 1 / (int(id) - 2)
        setOutputDf(inputDf.select(udf(invert)('id').alias('x')))`)}]`,
      cast: `transformers = [${python("setOutputDf(inputDf.select(inputDf.name.cast('int')))")}]`,
    },
    {
      config: `
        global.sparkOptions { "spark.sql.session.timeZone" = Asia/Tokyo, "my.key" = mine, "spark.master" = yarn }
        dataObjects.both = @parquet
        actions.both {
          type = CustomDataFrameAction, inputIds = [stg-parts, old], outputIds = [both]
          transformers = [{
            type = PythonCodeDfsTransformer
            code = "setOutputDfs({'both': inputDfs['stg-parts'].join(inputDfs['old'], 'id', 'left_anti')})"
          }]
        }`,
      files: { 'config/last.py': "setOutputDf(inputDf.where('id = 2'))\n" },
    },
  );
  const ended = await project.attempt('--temp-dir', 'a "temp" dir');
  const succeeded = Object.fromEntries(['shout', 'plain', 'same', 'old', 'both'].map((id) => [id, 'succeeded 1']));
  expect(summaryOf(ended), ended.stderr).toEqual({ ...succeeded, broken: 'failed', cast: 'failed' });
  expect(await project.lines('shout')).toEqual([`BOLT${AWKWARD_TEXT}|stg_parts local[1] Asia/Tokyo mine`]);
  expect(await project.schema('same')).toBe(await project.schema('plain'));
  expect(await project.lines('same')).toEqual(await project.lines('plain'));
  expect(await project.lines('both')).toEqual(['1|bolt']);
  expect(ended.stderr).toMatch(/^called with false Init\n[^]*^called with true Exec\n/m);
  expect(ended.stderr).toMatch(
    /USER_CODE_FAILED] actions.broken.transformers\[0].code: The code failed with ZeroDivisionError.*\n.*main.conf, line \d+\n +4 \| +return 1 \//,
  );
  expect(ended.stderr).toMatch(/CAST_INVALID_INPUT] actions.cast.transformers\[0].code: The value 'bolt'/);
  expect(readdirSync(join(project.folder, 'a "temp" dir'))).toEqual([]);
});

test('Scala runs unchanged, and a failure stops only its action', async () => {
  const project = projectOf(
    {
      shout: `transformers = [${scala(
        `
        import org.apache.spark.sql.{DataFrame, SparkSession}
        import org.apache.spark.sql.functions.udf
        def shout(text: String) = text.toUpperCase
        def transform(session: SparkSession, options: Map[String, String], df: DataFrame, id: String): DataFrame = {
          import session.implicits._
          val loud = udf((name: String) => s"$id \${shout(name)} \${options("mark")}")
          df.where($"id" === 1).select(loud($"name") as "loud")
        }
        transform _ // as a function`,
        `options.mark = "${AWKWARD}",`,
      )}]`,
      broken: `transformer.scalaCode = """(_, options, df, _) => {
        require(options("isExec") == "false", "not today")
        df
      }"""`,
    },
    {
      config: `
        dataObjects { low = @parquet, high = @parquet }
        actions.split {
          type = CustomDataFrameAction, inputIds = [stg-parts], outputIds = [low, high]
          transformers = [{ type = ScalaCodeSparkDfsTransformer, file = Split.scala }]
        }`,
      files: {
        'config/Split.scala': `(session: SparkSession, options: Map[String, String], dfs: Map[String, DataFrame]) =>
          Map("low" -> dfs("stg-parts").where("id < 2"), "high" -> dfs("stg-parts").where("id >= 2"))`,
      },
    },
  );
  const ended = await project.attempt();
  expect(summaryOf(ended), ended.stderr).toEqual({ shout: 'succeeded 1', split: 'succeeded 2', broken: 'failed' });
  expect(await project.lines('shout')).toEqual([`stg-parts BOLT ${AWKWARD_TEXT}`]);
  expect([await project.lines('low'), await project.lines('high')]).toEqual([['1|bolt'], ['2|nut']]);
  expect(ended.stderr).toMatch(/actions.broken.transformer.scalaCode: .*not today\n.*\n +2 \| +require/);
});

test('code that does not compile is found before anything is written', async () => {
  const project = projectOf({ a: '', b: `transformers = [${scala('(_, _, df, _) =>\n  df.nonsense')}]` });
  const { status, stderr } = await project.attempt();
  expect(stderr).toMatch(/actions.b.transformers\[0].code: The code does not compile: value nonsense[^]*2 \| +df.non/);
  expect([status, project.files()]).toEqual([1, ['stg-parts/a.csv']]);
});

test('lineage takes each column of a result to come from every column of the input', async () => {
  const project = projectOf({ out: `transformers = [${python("setOutputDf(inputDf.selectExpr('int(id) AS n'))")}]` });
  const { stdout } = await tsql(['lineage', '-c', 'config'], { cwd: project.folder });
  const { sources, outputs } = JSON.parse(stdout);
  const computedFrom = ['id', 'name'].map((column) => ({ source: 'stg-parts', column }));
  expect(sources).toEqual([{ name: 'stg-parts', path: 'stg-parts' }]);
  expect(outputs[0].columns).toEqual([{ name: 'n', type: 'int', computedFrom, influencedBy: [] }]);
});

test.runIf(process.platform === 'linux')('Python and the JVM end with a run that is killed', async () => {
  const code = `import os, time\nprint(os.getpid(), gateway.proc.pid, flush=True)\ntime.sleep(600)`;
  const project = projectOf({ out: `transformers = [${python(code)}]` });
  const { child } = startNode([CLI, ...project.args(['--temp-dir', 'temp'])], { cwd: project.folder });
  let printed = '';
  child.stderr.on('data', (chunk) => (printed += chunk));
  while (!/^\d+ \d+$/m.test(printed)) await once(child.stderr, 'data');
  const pids = /^(\d+) (\d+)$/m.exec(printed).slice(1);
  expect(pids.map(isRunning)).toEqual([true, true]);
  child.kill('SIGKILL');
  await expect.poll(() => pids.map(isRunning), { timeout: 60_000 }).toEqual([false, false]);
});

/** An orphan that has ended may stay listed, as a zombie. */
function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
