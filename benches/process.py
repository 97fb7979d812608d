"""Runs one command and measures its wall time and peak memory.

Linux charges a child with the peak memory of the process that started it. So the
command is started by a small fresh interpreter that runs this file.
"""

import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple


class Measurement(NamedTuple):
    exit_code: int
    seconds: float
    megabytes: float
    errors: str


def measure(command: list[str], output: Path, timeout: float) -> Measurement:
    """Sends standard output to `output`. At the timeout the command is killed."""
    launcher = [sys.executable, "-S", __file__, str(output), str(timeout), *command]
    done = subprocess.run(launcher, capture_output=True, text=True, check=True)
    exit_code, seconds, megabytes = json.loads(done.stdout)
    return Measurement(exit_code, seconds, megabytes, done.stderr)


def launch(output: str, timeout: float, command: list[str]) -> None:
    with open(output, "wb") as file:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=file)
        watchdog = threading.Timer(timeout, child.kill)
        watchdog.daemon = True
        watchdog.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    megabytes = usage.ru_maxrss * unit / 1e6
    print(json.dumps([os.waitstatus_to_exitcode(status), seconds, megabytes]))


if __name__ == "__main__":
    launch(sys.argv[1], float(sys.argv[2]), sys.argv[3:])
