"""Runs a Python transformer, among the variables that SDLB gives it."""

import textwrap
import warnings

from pyspark import SparkConf, SparkContext
from pyspark.sql import DataFrame, SparkSession, SQLContext

from tsql_failures import Fault


def run_python(session, inputs, call):
    results = []
    if "dataObjectId" in call:
        [(name, frame)] = inputs.items()
        wanted = "setOutputDf(df)"
        own = {
            "inputDf": frame,
            "dataObjectId": call["dataObjectId"],
            "setOutputDf": lambda df: results.append({name: df}),
        }
    else:
        wanted = "setOutputDfs({'id': df})"
        # SDLB's source has the first of these functions, and its manual the second.
        own = {"inputDfs": inputs, "setOutputDfs": results.append, "setOutputDf": results.append}

    code = compile(textwrap.dedent(call["code"]), f"{call['id']}.py", "exec")
    exec(code, {**common_variables(session), "options": dict(call["options"]), **own})
    if not results or not isinstance(results[-1], dict):
        raise Fault(f"The code must call {wanted}.")
    return results[-1]


def common_variables(session):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        sql_context = SQLContext(session.sparkContext, session)
    return {
        # Workers are sent the functions of the main module whole, where they would have to import any other's.
        "__name__": "__main__",
        "session": session,
        "sc": session.sparkContext,
        "sqlContext": sql_context,
        "gateway": session.sparkContext._gateway,
        **{known.__name__: known for known in [DataFrame, SparkConf, SparkContext, SparkSession, SQLContext]},
    }
