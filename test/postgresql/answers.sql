-- One query a line. Each must give PostgreSQL's columns and rows, in order if it ends with ORDER BY.

-- Precedence and associativity
SELECT true OR false AND false, false AND false OR true, NOT false AND false, NOT (true) OR true, NOT 1 = 2, true = NOT false
SELECT id FROM t WHERE id = 1 OR id = 2 AND n = 99 OR NOT n IS NOT NULL
SELECT 10 - 3 - 2, 100 / 10 / 5, 2 + 3 * 4, 2 * 3 % 4, 2 ^ 3 ^ 2, -2 ^ 2, 2 * 3 ^ 2, 1 - -1, 1<-1, - - 2, 2*-3, +1
SELECT 'a' || 1 + 2, 1 + 2 || 'a', 'ab' LIKE 'a' || '%', 1 | 2 & 2, 5 # 1, 1 + 1 & 3
SELECT 1 = 1 IS NULL, NULL = 1 IS NULL, NOT NULL IS NULL, 1 IS NULL IS NULL, 1 IS NULL = false, 1 ISNULL, 1 NOTNULL, NULL::bool IS UNKNOWN
SELECT 1 IS DISTINCT FROM 2 - 1, NULL IS NOT DISTINCT FROM NULL AND true, 1 < 2 IS NOT FALSE, 1 IN (1) = true, 1 + 1 IN (2), NOT 1 IN (2)
SELECT 2 BETWEEN 1 AND 3 AND false, 2 NOT BETWEEN 1 + 2 AND 2 * 2 OR false, NOT 2 BETWEEN 3 AND 4, 2 BETWEEN 1 AND NULL IS NULL, 2 BETWEEN 1 AND 3 = true
SELECT true = 2 BETWEEN 1 AND 3, 1 < 2 IS DISTINCT FROM 2 < 1, 'b' BETWEEN 'a' || 'a' AND 'c' || 'c'
SELECT CASE WHEN true OR false AND false THEN 1 ELSE 2 END + 1, CASE 1 + 1 WHEN 1 THEN 'a' WHEN 2 THEN CASE WHEN false THEN 'b' END END
SELECT id FROM t ORDER BY id = 1 OR id = 3 DESC, id

-- Literals and names
SELECT 9007199254740993, 12345678901234567890::text, 1.50::text, 1e3::text, 1.5e-3::text, .5, 1., 2147483648, -2147483648, 0.0, 0e0
SELECT 'it''s', 'a\n', 'a\', E'a\tb\\\'''', e'\x41\101\u00e9\q', $$a'b$$, $x$ $$ $x$, '' /* a /* b */ c */ -- d
SELECT 1 AS "A""b", 2 AS Mixed, 3 "x y", 4 AS from, 5 AS end, 6 value, 7 AS select, 8 é
SELECT ID, T.N, "id", t."s" FROM T
SELECT q."a.b", q.order FROM (SELECT 1 AS "a.b", 2 AS "order") q
SELECT id + 1, abs(id), id::text, 1::int, CAST(1 AS bigint), (id), CASE WHEN true THEN 1 ELSE id END, (SELECT max(n) FROM t), EXISTS (SELECT 1), true, date '2024-01-01', trim(s), '1'::int::text FROM t
SELECT count(*), sum(id), min(s) FROM t

-- Arithmetic
SELECT 7 / 2, -7 / 2, 7 % -2, -7 % 2, 7 / 2.0, 7.0 / 2, 1.0 / 3, 7::float8 / 2, '7' / 2, 7 / NULL, 7.5 % 2, 7::real / 2::real, 2::smallint / 2::smallint
SELECT n / 4, big / 4, d / 7, f / 4, 1.5 + '1.25' FROM t
SELECT sum(n) / count(n), sum(big) / count(big), avg(n), avg(big), avg(d), avg(f), avg(id)::int, avg(DISTINCT n) FILTER (WHERE id > 1) FROM t
SELECT avg(n), avg(f), sum(big), count(n), string_agg(s, ','), array_agg(n) IS NULL FROM t WHERE false
SELECT ceil(5) / 2, floor(5.5) / 2, ceiling(5.5::float8) / 4, round(5) / 2, trunc(-5.7), sign(-3) / 2, sign(2.5), abs(-5) / 2, mod(7, 2), length('abc') / 2
SELECT round(2.5), round(-2.5), round(2.5::float8), round(3.5::float8), round(-2.5::float8), round(1.5, 3)::text, round(1250, -2)::text, round(9.995, 2)::text, trunc(1.999, 2)::text
SELECT sqrt(2), power(2, 10), exp(1), ln(2), log(1000), log(2, 8), cbrt(27), pi(), degrees(1), atan2(1, 2), greatest(1, NULL, 3), least(1.5, 2), nullif(1, 1), coalesce(NULL, 2)

-- Casts
SELECT 2.5::int, (-2.5)::int, -2.5::int, 2.5::float8::int, 3.5::real::bigint, ' 12 '::int, true::int, 2::bool, 'off'::bool, 'Y'::boolean, NULL::int, int '3'
SELECT 1::float8::text, 1e15::float8::text, 123456789012345::float8::text, 0.00001::float8::text, 0.1::real::text, 1e6::real::text, 'NaN'::float8::text, true::text
SELECT 1.005::numeric(5, 2)::text, '1.50'::numeric::text, 7::numeric / 2, 2.675::float8::numeric(5, 2), (0.1::float8 + 0.2)::numeric = 0.3, 'abcdef'::varchar(3), 12345::character varying(2), double precision '1.5'
SELECT '2024-03-01 10:00:00.5'::timestamp::text, timestamp '2024-03-01 10:00'::date, '2024-03-01 10:00+02'::timestamptz, timestamp with time zone '2024-03-01', day::text, day::timestamp FROM t
SELECT '-0.05'::numeric::text, '1e3'::numeric::text, '0'::numeric, coalesce(1.25, '1.5'::numeric), sum(nullif(id, big)) / 4 FROM t

-- Strings
SELECT substring('hello' FROM 2 FOR 3), substring('hello' FOR 2), substring('hello', 0, 3), substr('hello', -1), substr('h😀llo', 2, 2), substr('abc', 9), left('hello', -2), right('hello', -2), left('hello', 9), right('hello', 2), right('a', 0), right('ab', 5), right('ab', -5)
SELECT trim(BOTH 'x' FROM 'xax'), trim(LEADING FROM ' a '), trim(TRAILING 'xy' FROM 'ayx'), ltrim('xxa', 'x'), rtrim('a  '), btrim('xax', 'x'), trim('xax', 'x'), position('l' IN 'hello'), strpos('a', ''), strpos('a', 'b')
SELECT concat('a', NULL, 1, true, 1::float8), concat_ws('-', 'a', NULL, 2), concat_ws(NULL, 'a'), 'a' || NULL, 'a' || true, 'a' || 1.50, initcap('hello-wORLD o''x 1a'), chr(233), ascii('é'), md5('a')
SELECT lpad('a', 3, 'xy'), rpad('abc', 2), lpad('a', 3, ''), lpad('a', -1), repeat('ab', -1), reverse('abc'), replace('aa', '', 'b'), translate('abc', 'aab', 'xy'), split_part('a,b', ',', -1), split_part('a', '', 1), starts_with('ab', 'a'), octet_length('é')
SELECT s LIKE 'a%', s ILIKE 'A%', s NOT ILIKE '_B%', 'a%' LIKE 'a\%', 'a%' NOT LIKE 'a!%' ESCAPE '!', s LIKE ANY (ARRAY['a%', 'c']) FROM t
SELECT 'abc' ~ '^a.c$', 'ABC' ~* 'b', 'abc' !~ '\d', E'a\n' ~ 'a$', E'a\nb' ~ 'a.b', 'a$' ~ '[$]', 'ab' !~* '(x|B)+', 'aa' ~ 'a{2}'
SELECT regexp_replace('a1b22', '\d+', '#'), regexp_replace('a1b22', '[0-9]', '$', 'g'), regexp_replace('ab ab', '(a)(b)', '\2\1'), regexp_replace('aA', 'a', '<\&>', 'gi'), regexp_replace('ab', 'b', '1'), regexp_replace('ab', 'x*', '-'), regexp_replace('ab', 'x*', '-', 'g')

-- Dates
SELECT day + 1, day - 1, day - date '2024-01-01', day - '2024-01-01', day + interval '1 month', day - interval '1' day, day + '36 hours'::interval, day + interval '1 year 2 days 03:04:05', day + 2 * interval '-1:30', day > '2024-02-01' FROM t
SELECT extract(year FROM day) / 10, extract(dow FROM day), extract(isodow FROM day), extract(week FROM day), extract(isoyear FROM day), extract(epoch FROM day), date_part('doy', day), date_trunc('month', day), to_char(day, 'Dy, DD Mon YYYY') FROM t
SELECT extract(second FROM x), extract(epoch FROM x), extract(epoch FROM x - timestamp '1969-01-01'), date_trunc('hour', x), date_trunc('week', x), to_char(x, 'YYYY-MM-DD"T"HH24:MI:SS.MS HH12 AM FMMonth') FROM (VALUES (timestamp '1969-07-20 20:17:40.25')) v(x)
SELECT make_date(2024, 2, 29), to_date('01/03/2024', 'DD/MM/YYYY'), to_timestamp(86400.5), current_date = now()::date

-- Arrays
SELECT (ARRAY[1, 2])[1], (ARRAY[1, 2])[0], (ARRAY[1, 2])[3], cardinality(ARRAY[1]), array_length(ARRAY[]::int[], 1), array_to_string(ARRAY[1, NULL, 2], '-')
SELECT 1 = ANY (ARRAY[1, NULL]), 2 = ANY (ARRAY[1, NULL]), 2 > ALL (ARRAY[1, NULL]), 0 <> ALL (ARRAY[1, 2]), n = ANY (ARRAY[10, id]) FROM t
SELECT array_to_string(array_agg(s ORDER BY id DESC), ','), cardinality(array_agg(n)), cardinality(array_agg(DISTINCT n)), string_agg(s, '+' ORDER BY n DESC, id) FROM t
SELECT * FROM generate_series(1, 5, 2), generate_series(3, 2) g
SELECT g / 2, x FROM generate_series(3, 1, -1) g, unnest(ARRAY['a', 'b']) AS u(x)
SELECT id, i FROM t, generate_series(1, id) AS g(i)

-- Order, limits and aliases
SELECT n FROM t ORDER BY n
SELECT n FROM t ORDER BY n DESC
SELECT n, id FROM t ORDER BY 1 NULLS FIRST, 2 DESC NULLS LAST
SELECT -id AS id FROM t ORDER BY id
SELECT -id AS id FROM t ORDER BY id + 0
SELECT DISTINCT t.n, n + 1 AS m FROM t ORDER BY t.n + 1, t.n
SELECT id, (SELECT max(x) FROM (SELECT 100 AS id, id + 1 AS x) q) FROM t
SELECT id FROM t ORDER BY id OFFSET 1 LIMIT 1 + 1
SELECT id FROM t ORDER BY id OFFSET 2 ROWS FETCH FIRST ROW ONLY
SELECT id FROM t ORDER BY id LIMIT ALL OFFSET 3
SELECT id FROM t ORDER BY id LIMIT NULL
SELECT n / 20 AS k, count(*) FROM t GROUP BY k HAVING count(*) > 0 ORDER BY count(*), k
SELECT n, sum(id), rank() OVER (ORDER BY sum(id)) FROM t GROUP BY n HAVING count(*) > 0 ORDER BY sum(id), max(id)
SELECT n, s, sum(id) FROM t GROUP BY (n, s)
SELECT n / 20, sum(id) FROM t GROUP BY n / 20
SELECT n, s, count(*) FROM t GROUP BY GROUPING SETS ((n, s), n)
SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY n), stddev(n), bool_and(n > 0), corr(id, n) FROM t

-- DISTINCT ON
SELECT DISTINCT ON (n) n, id FROM t ORDER BY n, id DESC
SELECT DISTINCT ON (n) * FROM t ORDER BY n DESC, id LIMIT 2
SELECT DISTINCT ON (1) n / 20 AS k, id, id FROM t ORDER BY k, s
SELECT DISTINCT ON (count(*)) n FROM t GROUP BY n ORDER BY count(*), n
SELECT (SELECT DISTINCT ON (n) id FROM t u WHERE u.n = t.n ORDER BY n, id DESC) FROM t

-- Set operations and WITH
SELECT 1 UNION SELECT 2 INTERSECT SELECT 3
SELECT 1 UNION ALL SELECT 1 UNION SELECT 2 UNION ALL SELECT 2 EXCEPT ALL SELECT 2 UNION ALL SELECT 3
SELECT id FROM t UNION ALL SELECT n FROM t ORDER BY 1 DESC LIMIT 3
(SELECT id FROM t ORDER BY id LIMIT 1) UNION ALL (SELECT id FROM t ORDER BY id DESC LIMIT 1) ORDER BY id
SELECT * FROM ((SELECT id FROM t) ORDER BY id DESC LIMIT 1) q
VALUES (1, 'a'), (2, NULL) ORDER BY column1 DESC
WITH RECURSIVE r(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM r WHERE i < 4), m AS MATERIALIZED (SELECT max(i) FROM r) SELECT * FROM r, m
SELECT ((SELECT 1) + 1), ((SELECT 1) UNION (SELECT 1)), 1 IN ((SELECT 1), 2)

-- Joins, subqueries and windows
SELECT * FROM t NATURAL JOIN (SELECT 1 AS id, 'x' AS z) u
SELECT * FROM t NATURAL LEFT OUTER JOIN (SELECT 1 AS id, 'x' AS z) u
SELECT a.id, b.id, c.id FROM t a, t b RIGHT JOIN t c ON b.id = c.id + 1 WHERE a.id < 3
SELECT a.id, c.* FROM t a JOIN t b ON a.id = b.id OR a.id = 1 AND b.id = 2, t c CROSS JOIN (SELECT 1) d
SELECT j.id FROM (t a FULL JOIN (VALUES (1), (9)) b(id) USING (id)) j
SELECT id, x FROM t, LATERAL (SELECT id * 2 AS x) q
SELECT id, n IN (SELECT n FROM t WHERE id > 2), n <> ALL (SELECT id FROM t), (id, n) IN (SELECT 1, 10), (n NOT IN (SELECT n FROM t WHERE id > 2)) IS NULL FROM t
SELECT id FROM t WHERE (n IN (SELECT n FROM t WHERE id > 2)) IS NULL OR (id IN (SELECT n FROM t)) = false
SELECT lag(n, 1, 0.5) OVER (ORDER BY id), lead(n, -1) OVER (ORDER BY id), nth_value(n, 2) OVER (ORDER BY id), ntile(3) OVER (ORDER BY id), array_to_string(array_agg(id) OVER (ORDER BY id DESC), ''), string_agg(s, '') OVER (ORDER BY id) FROM t
SELECT coalesce(d, '1.5') / 3, greatest(day, '2024-01-01'), least(1), nullif(id, 1.5) / 2, d = '1.25', id IN ('1', '2'), CASE WHEN id = 1 THEN '7' ELSE n END / 2, day BETWEEN '2024-01-01' AND '2024-02-01' FROM t
SELECT id, rank() OVER w, sum(big) OVER w / 7, avg(n) OVER (PARTITION BY id % 2), lag(n, 1, 0) OVER (ORDER BY id), count(*) OVER (ORDER BY n RANGE BETWEEN 10 PRECEDING AND 5 FOLLOWING), max(s) OVER (ORDER BY id ROWS 1 PRECEDING) FROM t WINDOW w AS (ORDER BY n DESC)
