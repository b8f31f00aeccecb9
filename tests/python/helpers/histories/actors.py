"""The three kinds of caller. Each begins a call when it is made, and `answer` waits for the result.

An answer has the form of the HTTP API's: it is empty after success, or has `error`, `may_have_run` and perhaps the
`results` of a plan. `pending` stands for the status 202.
"""

import contextlib
import http.client
import json
import sys
from pathlib import Path

from .history import ON

SCRIPT = (sys.executable, str(Path(__file__).with_name("script.py")))


def no_answer(why):
    return {"error": why, "may_have_run": True}


def last_line(text):
    return "".join(text.strip().splitlines()[-1:])


class Command:
    def __init__(self, spawn, program, verb, values):
        self.process = spawn(*program, "--json", *self._words(verb, values))
        self._verb = verb

    @staticmethod
    def _words(verb, values):
        name, value = next(iter(values.items()))
        if verb == "apply":
            return [verb, *(f"{name}={value}" for name, value in values.items())]
        if verb in ("switch", "wait"):
            return ["on" if value == ON else "off", *(["--wait"] if verb == "wait" else [])]
        return [verb, name] if value is None else [verb, name, str(value)]

    def answer(self):
        output, errors = self.process.communicate()
        status = self.process.returncode
        if status == 0:
            return {}
        # The command starts as a Python program, which an early Ctrl-C ends with status 1.
        if status < 0 or "KeyboardInterrupt" in errors:
            return no_answer("ended by a signal")
        assert status in (1, 3), f"{self.process.args} exited with {status}: {errors}"
        results = json.loads(output) if self._verb == "apply" and output else {}
        return {"error": last_line(errors), "may_have_run": "may have run" in errors, "results": results}


class ScriptCall:
    def __init__(self, process, verb, values):
        self.process = process
        with contextlib.suppress(BrokenPipeError):
            process.stdin.write(json.dumps([verb, values]) + "\n")
            process.stdin.flush()

    def answer(self):
        if line := self.process.stdout.readline():
            return json.loads(line)
        errors = self.process.stderr.read()
        assert self.process.wait() < 0 or "KeyboardInterrupt" in errors, f"the script crashed: {errors}"
        return no_answer("ended by a signal")


class HttpRequest:
    process = None

    def __init__(self, service, verb, values):
        self._service, self._verb, self._values = service, verb, values

    def _ask(self):
        name, value = next(iter(self._values.items()))
        if self._verb == "get":
            return self._service.ask("GET", self._service.path)
        if self._verb == "send":
            return self._service.post(f"commands/{name}")
        if self._verb == "adjust":
            return self._service.post(f"adjust/{name}", {"by": value})
        return self._service.change(**self._values)

    def answer(self):
        try:
            status, body = self._ask()
        except (OSError, http.client.HTTPException) as error:
            return no_answer(repr(error))
        assert status in (200, 202, 409, 503), f"HTTP answered {status}: {body}"
        return body if status > 202 else {"pending": status == 202}
