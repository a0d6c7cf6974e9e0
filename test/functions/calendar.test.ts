/** The date kernels and the zone rules over many moments, against JavaScript's own calendar. */
import { Engine } from 'tsql-engine';
import { describe, expect, test } from 'vitest';

const DAY = 86_400_000;

async function rowsOf(sql, timeZone = 'UTC') {
  const engine = new Engine({ threads: 0, conf: { 'spark.sql.session.timeZone': timeZone } });
  try {
    return (await engine.sql(sql)).toRows();
  } finally {
    await engine.close();
  }
}

function dayNumber(year, monthIndex, day) {
  return new Date(0).setUTCFullYear(year, monthIndex, day) / DAY;
}

test.each([
  ['every day around 1900 and 2000', 'range(-26400, -24900) UNION ALL SELECT * FROM range(10200, 11700)'],
  ['days over half a million years', 'range(-99000000, 99000000, 65537)'],
])('dates agree with Date on %s', async (_, source) => {
  const rows = await rowsOf(`
    SELECT n, months, year(d), quarter(d), month(d), day(d), dayofweek(d), weekday(d), unix_date(last_day(d)),
      unix_date(trunc(d, 'quarter')), unix_date(trunc(d, 'week')), unix_date(add_months(d, months)), weekofyear(d)
    FROM (SELECT int(id) n, int(id % 50) months, date_from_unix_date(int(id)) d FROM (SELECT * FROM ${source}))`);
  const expected = rows.map(([n, months]) => {
    const date = new Date(n * DAY);
    const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
    const weekday = (date.getUTCDay() + 6) % 7;
    const fields = [year, Math.floor(month / 3) + 1, month + 1, day, date.getUTCDay() + 1, weekday];
    const thursday = n - weekday + 3;
    const later = Math.min(dayNumber(year, month + months, day), dayNumber(year, month + months + 1, 0));
    return [
      n,
      months,
      ...fields,
      dayNumber(year, month + 1, 0),
      dayNumber(year, month - (month % 3), 1),
      n - weekday,
      later,
      Math.floor((thursday - dayNumber(new Date(thursday * DAY).getUTCFullYear(), 0, 1)) / 7) + 1,
    ];
  });
  expect(rows.length).toBeGreaterThan(2048);
  expect(rows).toEqual(expected);
});

describe.each(['UTC', '-03:30', 'America/Sao_Paulo', 'Australia/Lord_Howe', 'Africa/Casablanca'])('in %s', (zone) => {
  const moments = '(SELECT id, timestamp_seconds(id) v FROM range(-2000000000, 20000000000, 9999991))';

  test('clocks agree with Intl', async () => {
    const isOffset = zone === '-03:30';
    const format = new Intl.DateTimeFormat('sv-SE', {
      timeZone: isOffset ? 'UTC' : zone,
      dateStyle: 'short',
      timeStyle: 'medium',
    });
    const rows = await rowsOf(
      `SELECT id, string(v), hour(v), minute(v), second(v), string(date(v)), string(date(date_trunc('month', v))) FROM ${moments}`,
      zone,
    );
    const expected = rows.map(([seconds]) => {
      const text = format.format((isOffset ? seconds - 3.5 * 3600 : seconds) * 1000);
      return [seconds, text, ...text.slice(11).split(':').map(Number), text.slice(0, 10), `${text.slice(0, 8)}01`];
    });
    expect(rows).toEqual(expected);
  });

  test('a moment written with its offset is read back', async () => {
    const pattern = "'yyyy-MM-dd hh:mm:ss a XXXXX'";
    expect(
      await rowsOf(`SELECT id FROM ${moments} WHERE to_timestamp(date_format(v, ${pattern}), ${pattern}) <> v`, zone),
    ).toEqual([]);
  });
});
