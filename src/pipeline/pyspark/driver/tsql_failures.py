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
    kind, text = described(causes[-1]) if causes else (type(error).__name__, str(error))
    line = line_in_text(text, code_id) or line_in_java(causes, code_id) or line_in_python(error, code_id)
    in_worker = kind.endswith("PythonException") and WORKER_TRACE.fullmatch(text)
    if in_worker:
        kind, text = "", in_worker[1].strip()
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


def described(cause):
    return cause.getClass().getName(), (cause.getMessage() or "").strip()


def line_in_text(text, code_id):
    """A worker's trace ends with the innermost line. Spark names the line that made an expression."""
    lines = re.findall(rf'\b{code_id}\.(?:py", line |py:|scala:)(\d+)', text)
    return int(lines[-1]) if lines else None


def line_in_java(causes, code_id):
    frames = (frame for cause in reversed(causes) for frame in cause.getStackTrace())
    return next((frame.getLineNumber() for frame in frames if frame.getFileName() == f"{code_id}.scala"), None)


def line_in_python(error, code_id):
    frames = reversed(traceback.extract_tb(error.__traceback__))
    return next((frame.lineno for frame in frames if frame.filename == f"{code_id}.py"), None)
