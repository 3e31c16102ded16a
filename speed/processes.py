import os
import subprocess
import time

import psutil


def watch(arguments, cache, folder, code=None):
    """Seconds taken, and the most memory that the process and its children held together.

    `code` is a folder with another version of the project.
    """
    environment = os.environ | {"PRECORDIA_CACHE": str(cache)}
    if code:
        environment["PYTHONPATH"] = str(code)
    started, most_mb = time.perf_counter(), 0.0
    process = psutil.Popen(arguments, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            most_mb = max(most_mb, sum(member.memory_info().rss for member in family) / 1e6)
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - started, most_mb
