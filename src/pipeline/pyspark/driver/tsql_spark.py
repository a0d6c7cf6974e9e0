"""A Spark that lives on this machine only, and takes and gives rows as Parquet."""

import os
import sys

from pyspark import SparkConf, SparkContext
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import AnalysisException

from tsql_failures import Fault, describe
from tsql_python import run_python
from tsql_scala import ScalaRunner

LOOPBACK = "127.0.0.1"


class Spark:
    def __init__(self, settings):
        folder = settings["folder"]
        classes = os.path.join(folder, "classes")
        os.makedirs(classes)
        self.session = start_session(settings, classes)
        self.runners = {"python": run_python, "scala": ScalaRunner(classes).run}

    def answer(self, call):
        try:
            inputs = {table["name"]: self.read(table) for table in call["inputs"]}
            results = self.runners[call["language"]](self.session, inputs, call)
            return {"outputs": [write(result, call, position) for position, result in enumerate(results.items())]}
        except (Exception, SystemExit) as error:
            return {"failure": describe(error, call["id"])}

    def read(self, table):
        return self.session.read.parquet(f"file:{table['path']}").toDF(*table["columns"])


def write(result, call, position):
    name, frame = result
    if not isinstance(frame, DataFrame):
        raise Fault(f"The result must be a DataFrame, and not {type(frame).__name__}.")
    path = os.path.join(call["folder"], f"output-{position}")
    numbered = frame.toDF(*map(str, range(len(frame.columns))))
    (numbered if call["wantsRows"] else numbered.limit(0)).write.parquet(f"file:{path}")
    return {"name": str(name), "path": path, "columns": frame.columns}


def start_session(settings, classes):
    folder, conf = settings["folder"], dict(settings["conf"])
    os.environ.update(PYSPARK_PYTHON=sys.executable, PYSPARK_DRIVER_PYTHON=sys.executable, SPARK_LOCAL_IP=LOOPBACK)
    os.environ.pop("SPARK_REMOTE", None)
    quoted_folder = folder.replace("\\", "\\\\").replace('"', '\\"')
    launch = {
        "spark.app.name": "tsql",
        "spark.master": f"local[{settings['threads']}]",
        "spark.driver.host": LOOPBACK,
        "spark.driver.bindAddress": LOOPBACK,
        "spark.driver.extraClassPath": classes,
        "spark.driver.extraJavaOptions": f'-XX:-UsePerfData "-Djava.io.tmpdir={quoted_folder}"',
        "spark.local.dir": folder,
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": str(settings["threads"]),
        "spark.sql.warehouse.dir": f"file:{folder}/warehouse",
        "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
    }
    if "spark.driver.memory" in conf:
        launch["spark.driver.memory"] = conf["spark.driver.memory"]
    try:
        session = SparkSession(SparkContext(conf=SparkConf().setAll(launch.items())))
    except Exception as error:
        sys.exit(str(error))
    silence(session)
    for key, value in conf.items():
        set_unless_fixed(session, key, value)
    return session


def silence(session):
    """tsql reports each failure itself."""
    session.sparkContext.setLogLevel("OFF")
    try:
        from pyspark.logger import PySparkLogger
    except ImportError:
        return  # Before version 4, only the JVM logs.
    for name in ["DataFrameQueryContextLogger", "SQLQueryContextLogger"]:
        PySparkLogger.getLogger(name).disabled = True


def set_unless_fixed(session, key, value):
    """What a running Spark cannot change is a setting of the cluster."""
    try:
        session.conf.set(key, value)
    except AnalysisException:
        pass
