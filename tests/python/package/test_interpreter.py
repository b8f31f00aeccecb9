"""Forks, the end of the interpreter, copies and type checkers."""

import copy
import dataclasses
import pickle
import re
import subprocess
import sys

import projector
import pytest
from projector import Emulator
from support import ROOT, linux_only, python


@linux_only
@pytest.mark.parametrize("through_ser2net", [False, True])
def test_close_frees_the_port_while_a_forked_pool_lives(ser2net, through_ser2net):
    code = """
        import multiprocessing, sys
        from projector import Projector
        p = Projector(sys.argv[1], "4210x")
        p.volume = 3
        with multiprocessing.get_context("fork").Pool(2):
            p.close()
            print(Projector(sys.argv[1], "4210x").volume)
    """
    with Emulator("4210x") as unit:
        assert python(code, "tcp://" + ser2net("tcp", unit.port, 19200) if through_ser2net else unit.port) == "3"


@linux_only
def test_an_unopened_async_projector_works_after_a_fork():
    code = """
        import asyncio, os
        from projector import AsyncProjector
        p = AsyncProjector("emulator", "4210x")
        if os.fork() == 0:
            print(asyncio.run(p.get("volume")), flush=True)
            os._exit(0)
        os.wait()
    """
    assert python(code) == "10"


def test_an_earlier_atexit_handler_can_join_a_thread_that_polls():
    code = """
        import atexit, threading
        stop = threading.Event()
        atexit.register(lambda: (stop.set(), thread.join(), print("joined")))
        from projector import Projector
        p = Projector("emulator", "4210x")
        thread = threading.Thread(target=lambda: [p.volume for _ in iter(stop.is_set, True)], daemon=True)
        thread.start()
    """
    assert python(code) == "joined"


def test_a_second_interpreter_is_told_at_once_that_it_cannot_import():
    pytest.importorskip("_testcapi")
    add_on = """
try:
    import projector
    print(projector.Dell4210X("emulator").source, flush=True)
except ImportError as error:
    print(error, flush=True)
"""
    # As Kodi runs its add-ons: each in a new interpreter, on a thread of its own.
    host = """
        import _testcapi, sys, threading
        _testcapi.run_in_subinterp(sys.argv[1])
        threading.Thread(target=_testcapi.run_in_subinterp, args=[sys.argv[1]]).start()
    """
    first, second = python(host, add_on).splitlines()
    assert first == "vga-a" and "only one interpreter" in second


def test_one_interpreter_can_import_it_again():
    code = """
        import sys, projector
        for name in [name for name in sys.modules if name.startswith("projector")]:
            del sys.modules[name]
        import projector
        print(projector.Dell4210X("emulator").volume)
    """
    assert python(code) == "10"


@linux_only
def test_an_unclosed_projector_is_collected_though_its_transport_refers_back_to_it():
    code = """
        import gc, os, time, weakref, projector

        class App:
            def __init__(self):
                self.unread, self.projector = b"", projector.Dell4210X(self)
            def write(self, data):
                self.unread = bytes(1)
            def read(self, size):
                data, self.unread = self.unread, b""
                return data

        app = App()
        gc.collect()
        app.projector.send("menu")
        app = weakref.ref(app)
        gc.collect()
        assert app() is None
        while len(os.listdir("/proc/self/task")) > 1:
            time.sleep(0.01)
    """
    python(code)


def test_a_model_can_be_copied():
    model = projector.model("4210x")
    assert pickle.loads(pickle.dumps(model)) == copy.deepcopy(model) == model
    assert dataclasses.asdict(model)["id"] == "4210x"
    assert projector.Projector("emulator", copy.deepcopy(model)).volume == 10


def test_the_manuals_examples_pass_a_strict_type_check(tmp_path):
    pages = (ROOT / "README.md", ROOT / "docs" / "python.md")
    examples = [code for page in pages for code in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)]
    for at, code in enumerate(examples):
        (tmp_path / f"example{at}.py").write_text(code)
    done = subprocess.run([sys.executable, "-m", "mypy", "--strict", "."], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
