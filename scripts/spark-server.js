// A Spark Connect server with two executor processes, which listens on 127.0.0.1 only and ends with this process.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const HOST = '127.0.0.1';
const START_SECONDS = 180;
/** The tests run many small queries, for which compiling well costs more than it gains. */
const JAVA_OPTIONS = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m';

/** The server's time zone and ANSI mode are not tsql's, so that the tests notice if the client leaves them be. */
const CONF = {
  'spark.connect.grpc.binding.address': HOST,
  'spark.driver.bindAddress': HOST,
  'spark.driver.host': HOST,
  'spark.driver.memory': '2g',
  'spark.driver.extraJavaOptions': JAVA_OPTIONS,
  'spark.executor.extraJavaOptions': JAVA_OPTIONS,
  'spark.ui.enabled': false,
  'spark.locality.wait': 0,
  'spark.connect.progress.reportInterval': '200ms',
  'spark.sql.catalogImplementation': 'in-memory',
  'spark.sql.shuffle.partitions': 2,
  'spark.sql.session.timeZone': 'Asia/Kolkata',
  'spark.sql.ansi.enabled': false,
};

/** Gives the server's URL once it listens. */
export async function startSparkServer(python, port) {
  port ??= await freePort();
  const home = makeHome(python);
  const log = join(home, 'server.log');
  const conf = { ...CONF, 'spark.connect.grpc.binding.port': port };
  const args = [
    ...['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', '--master', 'local-cluster[2,1,1024]'],
    ...Object.entries(conf).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
  ];
  const addresses = { SPARK_LOCAL_IP: HOST, SPARK_LOCAL_HOSTNAME: HOST };
  const env = { ...process.env, ...addresses, SPARK_HOME: home, SPARK_LOCAL_DIRS: home, PYSPARK_PYTHON: python };
  const output = openSync(log, 'w');
  // In a process group of its own, so that one signal ends the executors too.
  const options = { cwd: home, env, stdio: ['ignore', output, output], detached: true };
  const server = spawn('bash', [join(home, 'bin', 'spark-submit'), ...args, 'spark-internal'], options);
  process.once('exit', () => {
    killGroup(server.pid);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });

  const deadline = Date.now() + START_SECONDS * 1000;
  while (!(await isListening(port))) {
    if (server.exitCode !== null || Date.now() > deadline) {
      throw new Error(`Spark did not start. It needs Java 17 or 21.\n${readFileSync(log, 'utf8').slice(-4000)}`);
    }
    await setTimeout(250);
  }
  return `sc://${HOST}:${port}`;
}

/** Executors write into Spark's home, so each server gets its own. */
function makeHome(python) {
  const findPackage = 'import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])';
  const installed = execFileSync(python, ['-c', findPackage], { encoding: 'utf8' }).trim();
  const home = mkdtempSync(join(tmpdir(), 'spark-server-'));
  for (const folder of ['bin', 'jars', 'python']) symlinkSync(join(installed, folder), join(home, folder));
  writeFileSync(join(home, 'RELEASE'), '');
  return home;
}

function killGroup(pid) {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function isListening(port) {
  const socket = connect(port, HOST);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
