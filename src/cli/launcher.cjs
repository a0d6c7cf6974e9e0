#!/usr/bin/env node
// Starts the command from V8's cache of its compiled code, since parsing it takes longer than a small query does.
// This file is CommonJS because Node's loader for ES modules is slow to start too.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, 'command.cjs');
const cachePath = join(__dirname, 'command.cache');

// Another version of V8 rejects the cache, and compiles the source as usual.
const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
module.exports = { script, cachePath };
script.runInThisContext()(require, filename);
