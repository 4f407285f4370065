"""Running the command line, and reading its flags from its help."""

import contextlib
import io
import re

from pairalign.cli import main

_FLAG_LINE = re.compile(r"^  (-\S.*?)(?:  |$)", re.MULTILINE)


def run(*words):
    """The status, the output and the messages. The output may be a picture."""
    output, messages = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(messages):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
    return status, output.buffer.getvalue().decode("latin-1"), messages.getvalue()


def command_names():
    return re.findall(r"^    ([a-z][\w-]+)", run("--help")[1], re.MULTILINE)


def flags_of(command):
    """For each flag: its choices, or "VALUE" if it takes any, or "" if it takes none."""
    flags = {}
    for line in _FLAG_LINE.findall(run(command, "--help")[1]):
        value = line.split(", ")[-1].partition(" ")[2]
        takes = value.strip("{}") if value.startswith("{") else value and "VALUE"
        flags |= {spelling.split()[0]: takes for spelling in line.split(", ")}
    return flags
