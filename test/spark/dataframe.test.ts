/** DataFrames give the same names, types and rows on Spark as here. */
import { readFileSync } from 'node:fs';
import * as f from 'tsql-engine';
import { broadcast, col, count, desc, expr, lit, sum, Window } from 'tsql-engine';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BothSides } from './both-ways.js';

const sides = new BothSides();
beforeAll(() => sides.run(readFileSync(new URL('../queries/tables.sql', import.meta.url), 'utf8')));
afterAll(() => sides.close());

function answers(build, options?) {
  return sides.answers((engine) => {
    const [pets, vets, visits, boxes] = ['pets', 'vets', 'visits', 'boxes'].map((name) => engine.table(name));
    return build({ engine, pets, vets, visits, boxes }).collect();
  }, options);
}

async function expectSame(build, options?) {
  const [local, remote] = await answers(build, options);
  expect(local.message).toBeUndefined();
  expect(remote).toEqual(local);
}

describe('the same rows', () => {
  test.each(
    Object.entries({
      'unnamed expressions': ({ pets }) =>
        pets.select(
          'ID',
          'pets.name',
          col('id').plus(1),
          col('kg').cast('int'),
          lit(1.5),
          f.upper('kind'),
          'id',
          expr('current_user IS NULL'),
        ),
      'stars, structs and generators': ({ boxes }) =>
        boxes.select(
          'size.*',
          f.posexplode('items'),
          'size.lid',
          f.struct('*'),
          expr('* EXCEPT (size)'),
          f.hash('id', 'items'),
        ),
      'lambdas and earlier aliases': ({ boxes }) =>
        boxes.select(
          f.transform('items', (item) => item.plus(col('id'))),
          expr('id + 1 AS n'),
          expr('filter(items, id -> id > n)'),
        ),
      'columns added, replaced, renamed and dropped': ({ pets }) =>
        pets
          .withColumns({ KG: col('kg').multiply(2), was: col('kg') })
          .withColumnRenamed('name', 'a.b')
          .drop('vet', 'none'),
      'no columns': ({ pets }) => pets.select('id').drop('id').groupBy().count(),
      'a filter on columns that are gone': ({ pets }) =>
        pets.withColumn('id', lit(0)).select('name').filter(pets.col('id').gt(1)).filter("kind = 'cat'"),
      'a subquery that reads the DataFrame': ({ pets }) =>
        pets.as('p').filter('EXISTS (SELECT 1 FROM visits v WHERE v.id = p.id AND kg > 4)'),
      'a window': ({ pets }) => pets.select('id', f.rank().over(Window.partitionBy('kind').orderBy(desc('id')))),
      groups: ({ pets }) => pets.groupBy('kind', col('id').mod(2)).agg(sum('kg'), count('*'), f.countDistinct('vet')),
      'a rollup': ({ pets }) => pets.rollup('kind', 'vet').agg(f.max('id'), f.grouping('vet'), f.grouping_id()),
      'one group of all': ({ pets }) => pets.agg(lit(1)),
      'a pivot on listed values': ({ pets }) =>
        pets.groupBy('vet').pivot('kind', ['cat', 'emu']).agg(sum('vet'), count('*').as('n')),
      'a pivot on values that are looked up': ({ pets }) =>
        pets.groupBy(f.upper('kind')).pivot(col('vet').plus(1)).count(),
      'distinct rows': ({ pets }) => pets.select('kind', 'kind').distinct().toDF('a', 'b'),
      'a join with names on both sides': ({ pets, vets }) => {
        const joined = pets.join(broadcast(vets), pets.col('vet').eq(vets.col('vet')), 'left').drop(pets.col('vet'));
        return joined.select(
          '*',
          f.concat(pets.col('name'), vets.col('name')),
          f.struct(vets.col('name')),
          pets.col('id'),
        );
      },
      'a full join by names': ({ pets, vets }) =>
        pets
          .join(vets, ['vet'], 'full', { leftPrefix: 'p_', rightPrefix: 'v_' })
          .select('*', vets.col('vet'), 'pets.vet'),
      'a right anti join': ({ pets, vets }) => pets.join(vets, 'vet', 'right_anti', { validate: 'many-to-one' }),
      'a self join': ({ pets }) => pets.join(pets, pets.col('id').eq(pets.col('id'))),
      'a self join by aliases': ({ pets }) =>
        pets.as('a').join(pets.as('b'), 'a.id < b.vet / 10').select('a.*', 'b.id'),
      'a union by name': ({ pets, vets }) =>
        pets.unionByName(vets, { allowMissingColumns: true }).filter(pets.col('vet').gt(10)),
      'other set operations': ({ pets, vets }) =>
        pets
          .select('vet')
          .union(vets.select('vet'))
          .except(pets.select('vet').intersect(vets.select('vet'))),
      hints: ({ pets }) => pets.repartition(2, col('id').mod(2)).hint('rebalance', 'kind'),
      'a query with parameters and tables of its own': ({ engine, pets }) =>
        engine
          .frame('SELECT t.id, * FROM t WHERE id > :n', { params: { n: 2 }, tables: { t: pets.drop('kg') } })
          .select('t.name'),
      'a cached DataFrame, twice': ({ pets }) => {
        const cached = pets.select('id', 'vet').cache();
        return cached.join(cached.withColumnRenamed('id', 'other'), ['vet'], 'right');
      },
      'a long chain': ({ engine }) =>
        Array.from({ length: 40 }).reduce((frame) => frame.withColumn('id', col('id').plus(1)), engine.range(2)),
    }),
  )('%s', (_, build) => expectSame(build));
});

describe('the same order', () => {
  test.each(
    Object.entries({
      'by a column that is gone': ({ pets }) => pets.select('name').orderBy(desc('id')).offset(1).limit(3),
      'by an aggregate': ({ pets }) => pets.groupBy('kind').agg(sum('id')).orderBy(sum('id').desc(), 'kind'),
      'of the first of each key': ({ pets }) => pets.orderBy(desc('id')).drop('id').dropDuplicates('kind'),
    }),
  )('%s', (_, build) => expectSame(build, { isOrdered: true }));
});

describe('the same error', () => {
  test.each(
    Object.entries({
      'UNRESOLVED_COLUMN.WITH_SUGGESTION': ({ pets }) => pets.select('knd'),
      AMBIGUOUS_REFERENCE: ({ pets, vets }) => pets.crossJoin(vets).select('name'),
      CANNOT_RESOLVE_DATAFRAME_COLUMN: ({ pets, vets }) => pets.select(vets.col('name')),
      UNRESOLVED_COLUMN_AMONG_FIELD_NAMES: ({ pets, vets }) => pets.unionByName(vets),
      NOT_IMPLEMENTED: ({ pets }) =>
        pets.select(f.struct('id', 'vet').as('s')).unionByName(pets.select(f.struct('vet', 'id').as('s'))),
      JOIN_VALIDATION_FAILED: ({ pets, vets }) =>
        pets.join(vets, vets.col('vet').eq(pets.col('vet')), 'inner', { validate: 'one-to-one' }),
    }),
  )('%s', async (code, build) => {
    const [local, remote] = await answers(build);
    expect(local.code).toBe(code);
    expect(remote).toEqual(local);
  });
});
