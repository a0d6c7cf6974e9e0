"""
Runs the Python and Scala transformers of one pipeline. process.ts starts it.

Requests and replies are lines of JSON on a socket. The first request has the settings, and each later one is a call of a
transformer. When the socket closes, tsql is gone, so this process ends. The JVM and its workers end with it.
"""

import glob
import json
import os
import queue
import sys
import threading

SOCKET = 3


def listen(requests):
    try:
        for line in open(SOCKET, "rb", closefd=False):
            requests.put(json.loads(line))
    finally:
        os._exit(0)


def reply(message):
    sys.stdout.flush()
    with open(SOCKET, "w", closefd=False) as socket:
        print(json.dumps(message), file=socket)


def find_pyspark():
    """A downloaded Spark keeps PySpark in its own folder."""
    if "SPARK_HOME" in os.environ:
        folder = os.path.join(os.environ["SPARK_HOME"], "python")
        sys.path[1:1] = [folder, *glob.glob(os.path.join(glob.escape(folder), "lib", "py4j-*.zip"))]
    try:
        import pyspark.context
    except ImportError as error:
        sys.exit(f"{sys.executable} cannot import PySpark: {error}.")


def main():
    requests = queue.Queue()
    threading.Thread(target=listen, args=[requests], daemon=True).start()
    find_pyspark()
    from tsql_spark import Spark

    spark = Spark(requests.get())
    reply({})
    while True:
        reply(spark.answer(requests.get()))


main()
