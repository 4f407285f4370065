"""How many cores a command may keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_OWN_GROUPS, _ALL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """The number of cores that this process may run on, capped by its container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *map(math.ceil, _quotas())])


def _quotas() -> Iterator[float]:
    """Yield the CPU quota, in cores, of each Linux cgroup that holds this process and has one."""
    lines = []
    with suppress(OSError):
        lines = _OWN_GROUPS.read_text(errors="replace").splitlines()
    for _, controllers, own in (line.split(":", 2) for line in lines):
        if controllers and "cpu" not in controllers.split(","):
            continue
        # cgroup v2 names no controller. The parents are tried too, because a container may see its
        # own group as the root.
        files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
        path = PurePosixPath(own.lstrip("/"))
        for group in path, *path.parents:
            folder = _ALL_GROUPS / controllers / group
            with suppress(OSError, ValueError):  # There is no such file, or the quota is "max".
                quota, period = map(int, " ".join((folder / f).read_text() for f in files).split())
                if quota > 0:
                    yield quota / period
