"""One tmux server for a whole test file, driven in control mode: a command costs no process, and tmux says when a
window has changed. The server ends with the process that started it, however that ends."""

import atexit
import functools
import os
import re
import select
import shlex
import subprocess
import tempfile

PATIENCE = float(os.environ.get("DESCRY_TEST_PATIENCE", 60))  # seconds; only a failing test waits that long

# What would make one user's terminal differ from another's is left out.
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not re.match("LC_|XDG_|TMUX|NO_COLOR|COLORFGBG|ESCDELAY", name)}
ENVIRONMENT.update(LANG="C.UTF-8", SHELL="/bin/sh")

OPTIONS = {"status": "off", "set-clipboard": "on", "escape-time": "0", "automatic-rename": "off",
           "destroy-unattached": "on"}


class Server:
    def __init__(self):
        self.scratch = tempfile.TemporaryDirectory(prefix="descry-tmux-")
        self.client = ["tmux", "-u", "-f", os.devnull, "-S", os.path.join(self.scratch.name, "socket")]
        self.control = subprocess.Popen([*self.client, "-C", "new-session", "cat", "-"], env=ENVIRONMENT, bufsize=0,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        atexit.register(self.close)
        self.unread = b""
        self.changed = False
        self.reply()
        for name, value in OPTIONS.items():
            self.run("set", "-g", name, value)

    def close(self):
        self.control.communicate(b"kill-server\n", timeout=PATIENCE)
        self.scratch.cleanup()

    def receive(self, seconds):
        """Whether anything came in that time."""
        if not select.select([self.control.stdout], [], [], seconds)[0]:
            return False
        data = self.control.stdout.read(1 << 16)
        if not data:
            raise AssertionError("tmux has ended")
        self.unread += data
        return True

    def line(self):
        while b"\n" not in self.unread:
            if not self.receive(PATIENCE):
                raise AssertionError("tmux does not answer")
        line, self.unread = self.unread.split(b"\n", 1)
        return line.decode(errors="replace")

    def reply(self):
        """The text between %begin and %end. Lines outside those tell of changes."""
        while not (line := self.line()).startswith("%begin "):
            self.changed = True
        stamp, text = line[len("%begin"):], ""
        while (line := self.line()) not in ("%end" + stamp, "%error" + stamp):
            text += line + "\n"
        if line.startswith("%error"):
            raise AssertionError("tmux: " + text)
        return text

    def run(self, *arguments):
        self.control.stdin.write((shlex.join(map(str, arguments)) + "\n").encode())
        return self.reply()

    def await_change(self, seconds):
        """Returns when a window has changed since the last call, or after that long."""
        if not self.changed and not self.unread:
            self.receive(seconds)
        while b"\n" in self.unread:
            self.line()
        self.changed = False

    def clipboard(self):
        """By a client of its own, since not every version shows a buffer in control mode."""
        return subprocess.run([*self.client, "show-buffer"], env=ENVIRONMENT, capture_output=True, text=True).stdout


@functools.lru_cache(maxsize=None)
def server():
    return Server()
