// What the script offers. `require` runs only the modules of the entry that is asked for, and at once.
module.exports = {
  library: () => require('../index.js'),
  command: () => require('../cli/main.js'),
  worker: () => require('../../exec/scheduler/worker.js').default,
};
