"""A program on a pty of 80 columns, as a person at a terminal has it."""

import os
import re
import select
import struct
import subprocess

from support import PROJECTOR, until


class Terminal:
    def __init__(self, *command, env=None, cwd=None):
        import fcntl
        import termios

        self._master, self._slave = os.openpty()
        fcntl.ioctl(self._slave, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        path = os.path.dirname(PROJECTOR) + os.pathsep + os.environ["PATH"]
        self.shown = ""
        self.process = subprocess.Popen(
            list(map(str, command)),
            stdin=self._slave,
            stdout=self._slave,
            stderr=self._slave,
            cwd=cwd,
            env={**os.environ, "TERM": "xterm", "NO_COLOR": "", "PATH": path, **(env or {})},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )

    def read(self):
        while select.select([self._master], [], [], 0.05)[0]:
            self.shown += os.read(self._master, 4096).decode(errors="replace").replace("\r", "")
        return self.shown

    def type(self, text):
        os.write(self._master, text.encode())

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        os.close(self._master)
        os.close(self._slave)


def without_colour(text):
    return re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", text)


def on_terminal(arguments, dialogue=(), env=None):
    """Runs the command, typing each answer after its prompt. Gives the status and all that was shown."""
    with Terminal(PROJECTOR, *arguments, env=env) as terminal:
        for prompt, answer in dialogue:
            until(lambda prompt=prompt: prompt in terminal.read())
            terminal.type(answer + "\n")
        until(lambda: (terminal.read(), terminal.process.poll())[1] is not None)
        return terminal.process.returncode, terminal.read()
