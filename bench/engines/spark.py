"""Spark's side of spark.js. The session listens on the loopback address only, and ends with standard input."""
import json, os, sys, time

os.environ.update(SPARK_LOCAL_IP='127.0.0.1', PYSPARK_PYTHON=sys.executable)
from pyspark.sql import SparkSession

threads = int(sys.argv[1])
spark = SparkSession.builder.master(f'local[{threads}]').config(map={
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.driver.host': '127.0.0.1',
    'spark.driver.memory': '8g',
    'spark.driver.extraJavaOptions': '-XX:+UseParallelGC',
    'spark.ui.enabled': 'false',
    'spark.ui.showConsoleProgress': 'false',
    'spark.sql.session.timeZone': 'UTC',
    # The defaults are for a cluster: 200 partitions, sort-merge joins, and broadcasts of up to 10 MB.
    'spark.sql.shuffle.partitions': str(2 * threads),
    'spark.sql.join.preferSortMergeJoin': 'false',
    'spark.sql.autoBroadcastJoinThreshold': '32m',
}).getOrCreate()
jvm = spark._jvm.java.lang.ProcessHandle.current()


def identify():
    return {'version': spark.version, 'pid': jvm.pid()}


def view(name, path):
    readers = {
        '.parquet': spark.read.parquet,
        '.csv': spark.read.options(header=True, inferSchema=True, escape='"').csv,
        '.jsonl': spark.read.json,
    }
    readers[os.path.splitext(path)[1]](path).createOrReplaceTempView(name)


def load(name, path):
    view(name, path)
    spark.sql(f'CACHE TABLE {name}')


def register(name, records):
    spark.createDataFrame(records).coalesce(1).createOrReplaceTempView(name)
    spark.sql(f'CACHE TABLE {name}')


def rows(sql, params=None):
    return [[None if value is None else str(value) for value in row] for row in spark.sql(sql, params).collect()]


def store(name, sql):
    spark.sql(f'CACHE TABLE {name} AS {sql}')


def drop(name):
    spark.catalog.dropTempView(name)


def settle():
    """Waits, for up to a second, until the JVM's compilers leave the cores to the next engine."""
    compilers = spark._jvm.java.lang.management.ManagementFactory.getCompilationMXBean()
    for _ in range(10):
        before = compilers.getTotalCompilationTime()
        time.sleep(0.1)
        if compilers.getTotalCompilationTime() == before:
            return


for line in sys.stdin:
    method, args = json.loads(line)
    try:
        reply = {'value': globals()[method](*args)}
    except Exception as error:
        reply = {'error': str(error)}
    print(json.dumps(reply), flush=True)
