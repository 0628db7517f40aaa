"""Drives the real program in tmux. A test reads like what a user does and sees:

    class Sorting(ExplorerTest):
        def test_descending(self):
            self.start(sample("wlddev.csv"))
            self.keys("Right", "]")
            self.see("Zimbabwe")

Each test has its own tmux window, and a scratch folder that is the program's working directory and home.
Waiting is always for something on the screen. A crash or a sanitizer's report fails the test.
"""

import os
import re
import shlex
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from tmux import ENVIRONMENT, PATIENCE, server

ROOT = Path(__file__).resolve().parents[2]
DESCRY = str(Path(os.environ.get("DESCRY", ROOT / "build" / "descry")).resolve())
ATTEMPTS = 10  # at a scenario that one of the program's own time limits may cut short
RECHECK = 0.1  # seconds after which a wait looks again, for what does not show on a screen

# A lone Esc byte is told from Alt and a letter by timing alone, so tests send its unambiguous form.
ESCAPE = "\x1b[27u"

# Keys wait for the work before them, so that a slow machine sees what a quick one does.
USUAL_SETTINGS = {"TERM": "tmux-256color", "DESCRY_KEYS_WAIT": "1"}
LIVE_KEYS = {"DESCRY_KEYS_WAIT": ""}

# The shell outlives the program, so that the screen that it left can be read. The status comes as the window's title,
# and so after all that the program sent. The shell notes the terminal's modes itself: tmux sets them in the window's
# own process, so from outside they can be read too early.
LAUNCHER = r"""trap : INT
cd {folder}
export {settings}
stty -g > {control}/modes
{feed} sh -c 'echo $$ > "$0"; exec "$@"' {control}/pid {command} 2> {control}/errors
printf '\033]2;status %d\007' $?
while read -r line; do :; done
"""


def sample(name):
    return str(ROOT / "sample-data" / name)


def case_data(name):
    return str(ROOT / "tests" / "cases" / "data" / name)


def holds(screen, wanted):
    """Text matches with any run of spaces for a space; a compiled pattern is searched for as it is."""
    if isinstance(wanted, str):
        return re.sub(" +", " ", wanted) in re.sub(" +", " ", screen)
    return wanted.search(screen) is not None


class Explorer:
    """One run of the program, in a terminal of its own."""

    def __init__(self, folder, arguments, size=(80, 24), env=None, feed=None, program=DESCRY):
        self.scratch = tempfile.TemporaryDirectory(prefix="descry-run-")
        self.control = Path(self.scratch.name)
        home = {"HOME": str(folder), "XDG_STATE_HOME": f"{folder}/.state", "XDG_CONFIG_HOME": f"{folder}/.config"}
        self.env = {**ENVIRONMENT, **home}
        settings = [f"{name}={value}" for name, value in {**home, **USUAL_SETTINGS, **(env or {})}.items()]
        (self.control / "launch").write_text(LAUNCHER.format(
            folder=shlex.quote(str(folder)), settings=shlex.join(settings), feed=f"{feed} |" if feed else "",
            control=shlex.quote(str(self.control)), command=shlex.join([program, *map(str, arguments)])))
        server().run("set", "default-size", f"{size[0]}x{size[1]}")
        self.pane = server().run("new-window", "-dP", "-F", "#{pane_id}", "sh", self.control / "launch").strip()

    def tmux(self, command, *arguments):
        return server().run(command, "-t", self.pane, *arguments)

    def show(self, formats):
        """What tmux knows of the terminal, such as #{cursor_x}."""
        return self.tmux("display", "-p", formats).strip()

    def clipboard(self):
        return server().clipboard()

    def screen(self, styled=False):
        """What the terminal shows; `styled` keeps the escape sequences for colours and attributes."""
        return self.tmux("capture-pane", "-p", *(["-e"] if styled else []))

    def send(self, text):
        """Bytes, as if typed."""
        data = text if isinstance(text, bytes) else text.encode()
        for start in range(0, len(data), 512):
            self.tmux("send-keys", "-H", *(f"{byte:x}" for byte in data[start:start + 512]))

    def keys(self, *names):
        """Keys by tmux's names: "d", "Enter", "Escape", "Tab", "BTab", "Space", "Down", "NPage", "C-c"."""
        self.tmux("send-keys", "--", *(ESCAPE if name == "Escape" else name for name in names))

    def resize(self, columns, rows):
        self.tmux("resize-window", "-x", columns, "-y", rows)

    def size(self):
        """Columns and rows, as the program is told them."""
        descriptor = os.open(self.show("#{pane_tty}"), os.O_RDONLY | os.O_NOCTTY)
        try:
            return tuple(os.get_terminal_size(descriptor))
        finally:
            os.close(descriptor)

    def until(self, condition, what):
        """Waits for condition() to give something true, and returns that."""
        deadline = time.monotonic() + PATIENCE
        while True:
            status = self.status()  # first, so that the condition sees all that the program left
            if result := condition():
                return result
            if status is not None:
                raise AssertionError(f"ended with {status} before {what}\n{self.errors()}\n{self.screen()}")
            if time.monotonic() > deadline:
                raise AssertionError(f"gave up waiting for {what}\n{self.errors()}\n{self.screen()}")
            server().await_change(RECHECK)

    def see(self, *wanted, without=()):
        """Waits until one screen holds all that is wanted and none of `without`, and returns that screen."""
        unwanted = [without] if isinstance(without, str) else without

        def look():
            screen = self.screen()
            found = all(holds(screen, text) for text in wanted) and not any(holds(screen, text) for text in unwanted)
            return screen if found else None

        return self.until(look, f"{list(wanted)}" + (f" without {unwanted}" if unwanted else ""))

    def pid(self):
        path = self.control / "pid"
        return int(self.until(lambda: path.exists() and path.read_text().strip(), "the start"))

    def has_work(self):
        """Whether a thread is running, or only waiting for a processor or a disk."""
        threads = Path(f"/proc/{self.pid()}/task").glob("*/status")
        return any(re.search(r"State:\s+[RD]", status.read_text()) for status in threads)

    def status(self):
        """The exit status; None while it runs."""
        ending = re.fullmatch(r"status (\d+)", self.show("#{pane_title}"))
        return int(ending[1]) if ending else None

    def errors(self):
        path = self.control / "errors"
        return path.read_text(errors="replace") if path.exists() else ""

    def ended(self):
        """Waits for the exit, and returns its status."""
        self.until(lambda: self.status() is not None, "the end")
        return self.status()

    def restored_terminal(self):
        flags = self.show("#{alternate_on}#{cursor_flag}#{mouse_any_flag}#{keypad_cursor_flag}")
        modes = subprocess.run(["stty", "-g", "-F", self.show("#{pane_tty}")], check=True, stdout=subprocess.PIPE)
        return flags == "0100" and modes.stdout == (self.control / "modes").read_bytes()

    def close(self, statuses=(0, 128 + signal.SIGTERM)):
        """Ends the run by SIGTERM, on which the program cleans up, so that leaks are reported too."""
        if not self.control.exists():
            return
        try:
            if statuses and self.status() is None:
                try:
                    os.kill(self.pid(), signal.SIGTERM)
                except ProcessLookupError:
                    pass
            if statuses and self.ended() not in statuses:
                raise AssertionError(f"ended with {self.status()}\n{self.errors()}")
            if re.search("Sanitizer|runtime error", self.errors()):
                raise AssertionError(self.errors())
        finally:
            self.tmux("kill-window")
            self.scratch.cleanup()


class ExplorerTest(unittest.TestCase):
    """The methods act on the explorer that was started last."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="descry-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()

    def write(self, name, text):
        """Makes a file in the scratch folder, and returns its name."""
        (self.folder / name).write_text(text)
        return name

    def read(self, name):
        """Waits for a file to appear in the scratch folder, and returns its text."""
        self.explorer.until((self.folder / name).exists, name)
        return (self.folder / name).read_text()

    def start(self, *arguments, ready="? help", **options):
        """Options: size=(columns, rows), env={...}, feed="a shell command to pipe in"."""
        self.explorer = Explorer(self.folder, arguments, **options)
        self.addCleanup(self.explorer.close)
        if ready:
            self.see(ready, without="Reading ")
        return self.explorer

    def keys(self, *names):
        self.explorer.keys(*names)

    def type(self, text):
        self.explorer.send(text)

    def command(self, line):
        """Runs a line at the prompt."""
        self.type(f":{line}\r")

    def see(self, *wanted, without=()):
        return self.explorer.see(*wanted, without=without)

    def screen(self, styled=False):
        return self.explorer.screen(styled)

    def in_time(self, scenario):
        """Runs a scenario that a stall of the machine can spoil until it returns true. A fault spoils every attempt."""
        self.assertTrue(any(scenario() for _ in range(ATTEMPTS)), f"failed {ATTEMPTS} times\n{self.screen()}")

    def batch(self, *arguments):
        """Runs the program without a terminal in the scratch folder, and returns what it printed."""
        return subprocess.run([DESCRY, *arguments], cwd=self.folder, env=self.explorer.env, check=True, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE).stdout
