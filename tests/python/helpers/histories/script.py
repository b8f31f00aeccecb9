"""A user's Python script. It makes one blocking call for each line of its input, and is idle in between."""

import importlib
import json
import os
import pkgutil
import signal
import sys

import projector

NOBODY = 65534


def call(client, verb, values):
    name, value = next(iter(values.items()))
    if verb == "apply":
        client.apply(**values)
    elif verb in ("switch", "wait"):
        switch = client.power_on if value == "on" else client.power_off
        switch(wait=verb == "wait")
    elif verb in ("get", "send"):
        getattr(client, verb)(name)
    else:
        getattr(client, verb)(name, value)


def describe(error):
    results = {}
    for name, outcome in (error.report or {}).items():
        results[name] = {"result": outcome.result, "may_have_run": outcome.may_have_run}
    return {"error": f"{type(error).__name__}: {error}", "may_have_run": error.may_have_run, "results": results}


def main(port, model, timeout, group=None):
    """With a group, it runs as `nobody` in that group. An empty timeout is the default one."""
    if group:
        # The standard library may be where only root can read, and the package imports its parts as it needs them.
        for module in pkgutil.iter_modules(projector.__path__, "projector."):
            importlib.import_module(module.name)
        os.setgroups([int(group)])
        os.setgid(NOBODY)
        os.setuid(NOBODY)
    options = {"timeout": float(timeout)} if timeout else {}
    client = None
    for line in sys.stdin:
        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            if client is None:
                client = projector.Projector(port, model, **options)
            call(client, *json.loads(line))
            answer = {}
        except projector.ProjectorError as error:
            answer = describe(error)
        except KeyboardInterrupt:
            answer = {"error": "interrupted", "may_have_run": True}
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
