"""How much memory this process may still take, and the refusal of work that needs more."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from qbxgen.errors import TooLarge

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def available_memory() -> float:
    """In bytes: the least that the machine, this process's cgroups and its rlimit allow."""
    room = [float("inf"), *_room_in_cgroups()]
    with suppress(OSError, ValueError, AttributeError):
        room.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, IndexError):
        room.append(1024 * int(Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0]))
    with suppress(OSError, ImportError):
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            room.append(cap - int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize())
    return min(room)


def _room_in_cgroups() -> Iterator[int]:
    """Slurm and systemd set the limit on an ancestor of a process's group; a container sees its own at the root."""
    try:
        lines = _OWN_GROUPS.read_text().splitlines()
    except OSError:
        lines = ["0::/"]
    for line in lines:
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:  # version 2
            root, limit_file, used = _GROUPS, "memory.max", "anon"
        elif "memory" in controllers.split(","):
            root, limit_file, used = _GROUPS / "memory", "memory.limit_in_bytes", "total_rss"
        else:
            continue
        for folder in (own := Path(group.lstrip("/")), *own.parents):
            with suppress(OSError, ValueError):  # "max" is no limit
                yield max(int((root / folder / limit_file).read_text()) - _statistic(root / folder, used), 0)


def _statistic(folder: Path, name: str) -> int:
    """A group's whole usage would count cached files too, which the kernel gives back."""
    with suppress(OSError, ValueError):
        return int(dict(line.split() for line in (folder / "memory.stat").read_text().splitlines()).get(name, 0))
    return 0


def require_memory(size: float, what: str, mend: str) -> None:
    """Refuse `what`, which needs `size` bytes, before it is allocated."""
    if size > 2**26 and size > (room := available_memory()):
        raise TooLarge(f"{what} needs {size / 1e9:.3g} GB of memory, but {room / 1e9:.3g} GB is free; {mend}")
