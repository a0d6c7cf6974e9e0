"""Reduces an exception, from Python, the JVM or a worker, to its cause and a line of the user's code."""

import re
import traceback

ERROR_CLASS = re.compile(r"\[([A-Z][A-Z0-9_.]+)\] (.*?)(?: SQLSTATE: \w+.*)?", re.DOTALL)
WORKER_TRACE = re.compile(r'.*^ *File "[^\n]*\n(?: [^\n]*\n)*(.*)', re.DOTALL | re.MULTILINE)


class Fault(Exception):
    """A fault in the code that the driver found, and has put in words."""

    def __init__(self, message, line=None):
        super().__init__(message)
        self.line = line


def describe(error, code_id):
    """`code_id` is the name of the code's file, without its ending."""
    if isinstance(error, Fault):
        return {"message": str(error), "line": error.line}
    if isinstance(error, SyntaxError) and error.filename == f"{code_id}.py":
        return {"message": f"The code does not compile: {error.msg}.", "line": error.lineno}
    causes = java_causes(error)
    kind, text = cause_in_java(causes[-1]) if causes else (type(error).__name__, str(error))
    line = line_in(error, causes, code_id)
    classed = ERROR_CLASS.fullmatch(text)
    if classed:
        return {"code": classed[1], "message": classed[2], "line": line}
    cause = ": ".join(filter(None, [kind, text]))
    return {"message": f"The code failed with {cause}", "line": line, "mayLackRows": True}


def java_causes(error):
    """From the outermost exception to the innermost. PySpark wraps those that it knows, and Py4J all others."""
    cause = getattr(error, "_origin", None) or getattr(error, "java_exception", None)
    causes = []
    while cause is not None:
        causes.append(cause)
        cause = cause.getCause()
    return causes


def cause_in_java(cause):
    kind, text = cause.getClass().getName(), cause.getMessage() or ""
    in_worker = kind.endswith(".PythonException") and WORKER_TRACE.fullmatch(text)
    return ("", in_worker[1].strip()) if in_worker else (kind, text)


def line_in(error, causes, code_id):
    """The innermost line that a trace names. Java lists that first, and Python last."""
    place = re.compile(rf'\b{code_id}\.(?:py", line |py:|scala:)(\d+)')
    for cause in reversed(causes):
        in_message = place.findall(cause.getMessage() or "")
        in_stack = [frame.getLineNumber() for frame in cause.getStackTrace() if frame.getFileName() == f"{code_id}.scala"]
        if in_message or in_stack:
            return int(in_message[-1]) if in_message else in_stack[0]
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == f"{code_id}.py"]
    return lines[-1] if lines else None
