"""The CPU that an idle `nightcast schedule` takes, beside a stock `prefect server start`.

python -m benchmarks.idle [--seconds 120] [--release]

They run at the same time, each with a new Prefect home, and every process of each is counted.
"""

import argparse
import datetime as dt
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psutil

from benchmarks.release import TODAY, Checkout, extract_release
from benchmarks.workload import write_job
from nightcast.flows.server import free_port

_SECONDS_TO_SETTLE = 20
_NO_TELEMETRY = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}


@contextmanager
def serving(code: Checkout, folder: Path, *command: str) -> Iterator[psutil.Process]:
    """The command's process, once its server answers and a schedule's runner has polled it."""
    port, log = free_port(), folder / "log"
    variables = {k: v for k, v in code.environment.items() if not k.startswith("PREFECT_")}
    with log.open("w") as output:
        process = psutil.Popen(
            [sys.executable, "-P", "-m", *command, "--port", str(port)],
            cwd=folder,
            env=variables | _NO_TELEMETRY | {"PREFECT_HOME": str(folder / "prefect")},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        while not _is_ready(port, has_runner="schedule" in command):
            if process.poll() is not None:
                sys.exit(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(1)
        yield process
    finally:
        process.terminate()
        process.wait()


def _is_ready(port: int, has_runner: bool) -> bool:
    with suppress(httpx.HTTPError):
        reply = httpx.post(f"http://127.0.0.1:{port}/api/deployments/filter", trust_env=False)
        deployments = reply.raise_for_status().json()
        return not has_runner or any(each["status"] == "READY" for each in deployments)
    return False


def idle_job(folder: Path) -> Path:
    """A folder whose config next fires in about twelve hours."""
    config = write_job(folder, 1)
    hour = (dt.datetime.now(dt.UTC).hour + 12) % 24
    config.write_text(f'{config.read_text()}\n[schedule]\ncron = "0 {hour} * * *"\n')
    return folder


def cpu_seconds(process: psutil.Process) -> float:
    """User and system time of the process and its descendants, living or waited for."""
    family = [process, *process.children(recursive=True)]
    return sum(sum(member.cpu_times()[:4]) for member in family)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--release", action="store_true", help="measure the release too")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        folder = Path(name)
        versions = {"nightcast schedule": TODAY}
        if options.release:
            versions["the release's"] = extract_release(folder / "release")
        stock = stack.enter_context(serving(TODAY, folder, "prefect", "server", "start"))
        processes = {"prefect server start": stock}
        for number, (label, code) in enumerate(versions.items()):
            job = idle_job(folder / str(number))
            processes[label] = stack.enter_context(serving(code, job, "nightcast", "schedule"))
        time.sleep(_SECONDS_TO_SETTLE)
        before = [cpu_seconds(process) for process in processes.values()]
        time.sleep(options.seconds)
        used = [cpu_seconds(p) - start for p, start in zip(processes.values(), before, strict=True)]
    for label, seconds in zip(processes, used, strict=True):
        each_minute = 60 * seconds / options.seconds
        print(f"{label}: {each_minute:.2f} CPU seconds a minute, {seconds / used[0]:.2f} times")


if __name__ == "__main__":
    main()
