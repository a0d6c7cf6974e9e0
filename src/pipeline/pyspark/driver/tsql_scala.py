"""Compiles a Scala transformer inside Spark's own JVM, and calls it."""

import os

from pyspark.sql import DataFrame

from tsql_failures import Fault

ANY_FRAME = "org.apache.spark.sql.Dataset[_]"
ONE_TO_ONE = f"(SparkSession, Map[String, String], DataFrame, String) => {ANY_FRAME}"
MANY_TO_MANY = f"(SparkSession, Map[String, String], Map[String, DataFrame]) => collection.Map[String, {ANY_FRAME}]"


class ScalaRunner:
    def __init__(self, classes):
        """`classes` is a folder on the JVM's class path, so that tasks find the closures too."""
        self.classes = classes
        self.compiled = set()

    def run(self, session, inputs, call):
        jvm = session.sparkContext._jvm
        if call["id"] not in self.compiled:
            self.compile(jvm, call)
            self.compiled.add(call["id"])
        function = getattr(jvm, call["id"]).function()
        options = jvm.PythonUtils.toScalaMap(dict(call["options"]))
        frames = {name: frame._jdf for name, frame in inputs.items()}
        if "dataObjectId" in call:
            [(name, frame)] = frames.items()
            results = {name: function.apply(session._jsparkSession, options, frame, call["dataObjectId"])}
        else:
            given = function.apply(session._jsparkSession, options, jvm.PythonUtils.toScalaMap(frames))
            results = jvm.scala.collection.JavaConverters.mapAsJavaMap(given) or {}
        return {name: frame and DataFrame(frame.toDF(), session) for name, frame in results.items()}

    def compile(self, jvm, call):
        path = os.path.join(self.classes, f"{call['id']}.scala")
        with open(path, "w", encoding="utf-8") as file:
            file.write(source_of(call))
        compiler = jvm.scala.tools.nsc
        settings = compiler.Settings()
        settings.processArgumentString("-usejavacp -nowarn -encoding UTF-8")
        settings.outputDirs().setSingleOutput(self.classes)
        reporter = compiler.reporters.StoreReporter()
        run = getattr(compiler, "Global$Run")(compiler.Global(settings, reporter))
        run.compile(jvm.PythonUtils.toSeq([path]).toList())
        problems = reporter.infos().iterator()
        while problems.hasNext():
            problem = problems.next()
            if problem.severity().equals(reporter.ERROR()):
                raise Fault(f"The code does not compile: {problem.msg()}", problem.pos().line())


def source_of(call):
    """The code is a block that ends in a function. It begins in the first line, so its lines keep their numbers."""
    kind = ONE_TO_ONE if "dataObjectId" in call else MANY_TO_MANY
    imports = "import org.apache.spark.sql.{DataFrame, SparkSession}"
    return f"{imports}; object {call['id']} extends Serializable {{ def function: {kind} = {{ {call['code']}\n}} }}\n"
