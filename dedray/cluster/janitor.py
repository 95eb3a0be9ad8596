"""A process that clears up after the embedded Ray, however its driver ends.

If a driver dies while Ray starts, some of Ray's helpers wait for minutes for the rest. They are
known by their home, a folder made for this one Ray, so no other Ray is touched.
"""

import contextlib
import shutil
import sys
import time


def _clear(home: str) -> None:
    import psutil

    def lives_there(process: psutil.Process) -> bool:
        with contextlib.suppress(psutil.Error):
            return bool(process.environ().get("HOME") == home)
        return False

    while left := list(filter(lives_there, psutil.process_iter())):
        for process in left:
            with contextlib.suppress(psutil.Error):
                process.kill()
        time.sleep(0.05)
    # Only now: without the file in its home, Ray would ask cloud metadata addresses.
    shutil.rmtree(home, ignore_errors=True)


if __name__ == "__main__":
    sys.stdin.read()  # ends when the driver does
    _clear(sys.argv[1])
