"""Measures the explorer, and VisiData beside it, through a pseudo-terminal of 80 x 24."""

import fcntl
import os
import pty
import select
import signal
import statistics
import struct
import termios
import time
from pathlib import Path


class Terminal:
    def __init__(self, command: list[str], folder: Path) -> None:
        self.started = time.perf_counter()
        self.pid, self.master = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
            os.chdir(folder)
            os.execvpe(command[0], command, {**os.environ, "TERM": "xterm-256color", "LANG": "C.UTF-8",
                                             "HOME": str(folder), "XDG_STATE_HOME": str(folder / "state")})

    def read(self, quiet: float, until: bytes = b"") -> tuple[int, float]:
        """Reads until that text, or a pause. Gives the bytes and the time at which the last came."""
        seen, last = b"", time.perf_counter()
        while not (until and until in seen) and select.select([self.master], [], [], quiet)[0]:
            seen += os.read(self.master, 1 << 16)
            last = time.perf_counter()
        return len(seen), last

    def press(self, keys: bytes, quiet: float = 0.03) -> tuple[int, float]:
        """Gives the bytes that were painted, and the milliseconds until the last of them."""
        sent = time.perf_counter()
        os.write(self.master, keys)
        select.select([self.master], [], [], 1)
        size, last = self.read(quiet)
        return size, 1000 * (last - sent)

    def step(self, key: bytes) -> tuple[int, float]:
        """The key's own frame: one that follows when a header's histogram arrives is read but not counted."""
        painted = self.press(key, 0.003)
        self.read(0.03)
        return painted

    def ticks(self) -> int:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    def settle(self) -> None:
        before = -1
        while before != self.ticks():
            before = self.ticks()
            self.read(0.5)

    def close(self) -> None:
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        os.close(self.master)


def first_rows(terminal: Terminal, file: Path) -> float:
    with file.open("rb") as data:
        data.readline()
        first_cell = data.readline().split(b",")[0]
    return 1000 * (terminal.read(30, first_cell[:3])[1] - terminal.started)


def measure_explorer(descry: Path, folder: Path, file: str) -> list[str]:
    terminal = Terminal([str(descry), "--no-journal", file], folder)
    shown = first_rows(terminal, folder / file)
    loading = max(terminal.press(b"j", 0.003)[1] for _ in range(10))
    terminal.settle()
    terminal.press(b"j" * 30)
    down = [terminal.step(b"j") for _ in range(50)]
    across = [terminal.step(b"l" if i % 16 < 8 else b"h") for i in range(32)]
    held = terminal.press(b"j" * 1000, 0.2)[1]
    terminal.settle()
    before = terminal.ticks()
    idle = terminal.read(3)[0], terminal.ticks() - before
    terminal.close()
    keys = [milliseconds for _, milliseconds in down + across]
    return [f"{shown:.0f}", f"{loading:.1f}", f"{statistics.median(keys):.1f}; {max(keys):.1f}",
            f"{statistics.median(size for size, _ in down):.0f}", f"{held:.0f}", f"{idle[0]}; {idle[1]}"]


def measure_visidata(folder: Path, file: str) -> list[str]:
    """It repaints for as long as it loads, so its keys are measured on the first 100,000 rows."""
    terminal = Terminal(["vd", "--motd-url=", file], folder)
    shown = first_rows(terminal, folder / file)
    terminal.close()
    with (folder / file).open("rb") as whole:
        (folder / "part.csv").write_bytes(b"".join(whole.readline() for _ in range(100_001)))
    terminal = Terminal(["vd", "--motd-url=", "part.csv"], folder)
    terminal.read(3)
    terminal.press(b"j" * 30, 1)
    down = [terminal.press(b"j", 0.1) for _ in range(30)]
    terminal.close()
    keys = [milliseconds for _, milliseconds in down]
    return [f"{shown:.0f}", "", f"{statistics.median(keys):.1f}; {max(keys):.1f}",
            f"{statistics.median(size for size, _ in down):.0f}", "", ""]


def explorer_rows(descry: Path, folder: Path) -> list[list[str]]:
    return [["explorer", "first rows, ms", "slowest key while loading, ms", "key to paint, ms: median; slowest",
             "bytes to scroll a row", "1,000 held keys, ms", "idle for 3 s: bytes; CPU ticks"],
            ["descry, 10 million rows", *measure_explorer(descry, folder, "main.csv")],
            ["descry, 10,000 columns", *measure_explorer(descry, folder, "columns.csv")],
            ["VisiData", *measure_visidata(folder, "main.csv")]]
