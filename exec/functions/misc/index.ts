/** Functions about the session and the query, and those that fail on purpose. */
import { userInfo } from 'node:os';
import { TsqlError } from '../../../planner/errors.js';
import { literal } from '../../../planner/logical/expression.js';
import { formatType, STRING, VOID } from '../../../planner/types.js';
import { alwaysAs, inCapitals } from '../column-names.js';
import { type Family, type Overload, scalar, t, takes } from '../define.js';
import { aesFunctions } from './aes.js';
import { uuidFunctions } from './uuid.js';

/** A task's number goes above these bits of an id, and the row's number in them. */
const ROW_NUMBER_BITS = 33n;

function constantText(read: () => string): Overload {
  return takes().rewrite(() => literal(read(), STRING));
}

/** A container may run under a user id that has no name. */
function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? 'unknown';
  }
}

function raise(message: string | null): never {
  throw new TsqlError('USER_RAISED_EXCEPTION', { message: message ?? 'null' });
}

export const miscFunctions: Family = [
  scalar('typeof', "The name of the argument's type.", [
    takes(t.any).rewrite(([{ type }]) => literal(formatType(type), STRING)),
  ]),
  scalar(
    {
      name: 'raise_error',
      columnName: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
    },
    'Fails the query with a message.',
    [takes(t.nullable(t.string)).gives(VOID).compute(raise)],
  ),
  scalar(
    {
      name: 'assert_true',
      columnName: ([condition, message = `'${condition}' is not true!`]) => `assert_true(${condition}, ${message})`,
    },
    'Gives NULL if a condition is true, and else fails the query.',
    [
      takes(
        t.nullable(t.exactly(t.boolean)),
        t.optional(t.nullable(t.string), 'The condition of assert_true is not true.'),
      )
        .gives(VOID)
        .compute((condition, message) => (condition ? null : raise(message))),
    ],
  ),
  scalar({ name: 'current_user', aliases: ['user', 'session_user'] }, "The operating system's name for the user.", [
    constantText(userName),
  ]),
  scalar(
    { name: 'current_schema', aliases: ['current_database'], columnName: alwaysAs('current_schema') },
    'The schema in which tables are looked up.',
    [takes().rewrite((_, { settings }) => literal(settings.database ?? 'default', STRING))],
  ),
  scalar('current_catalog', 'The catalog in which schemas are looked up.', [constantText(() => 'spark_catalog')]),
  scalar('version', 'The version of Spark whose SQL this is, then `tsql` in place of a revision.', [
    constantText(() => '4.1.0 tsql'),
  ]),
  scalar({ name: 'spark_partition_id', columnName: inCapitals }, 'The number of the task that computes the row.', [
    takes()
      .gives(t.int)
      .total()
      .volatile()
      .prepare((_, task) => () => task.partition),
  ]),
  scalar(
    'monotonically_increasing_id',
    'A number that no other row gets. It rises within a task, and has gaps between tasks.',
    [
      takes()
        .gives(t.bigint)
        .total()
        .volatile()
        .prepare((_, task) => {
          let next = BigInt(task.partition) << ROW_NUMBER_BITS;
          return () => next++;
        }),
    ],
  ),
  ...uuidFunctions,
  ...aesFunctions,
];
