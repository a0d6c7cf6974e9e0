// What someone would write to run one query with tsql as a library.
import { Engine } from '../../dist/index.js';

const result = await new Engine({ threads: 2 }).sql(process.argv[2]);
console.log([result.columns.map(({ name }) => name), ...result.toRows()].join('\n'));
