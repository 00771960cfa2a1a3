"""The limits that Linux's control groups put on this process, as under Docker, Slurm or systemd.

A limit on any group above ours binds too. psutil reads none of them, and joblib only the root's.
"""

import contextlib
import math
import re
from collections.abc import Iterator
from pathlib import Path

_ROOT = Path("/")


def memory_limits() -> Iterator[int]:
    """In bytes."""
    for group in _groups("memory"):
        for name in "memory.max", "memory.high", "memory.limit_in_bytes":
            yield from _numbers(group / name)
        # Version 1 also tells of the groups that a container cannot see.
        yield from _numbers(group / "memory.stat", r"^hierarchical_memory_limit (\d+)$")


def core_limits() -> Iterator[int]:
    """Quotas of processor time, rounded up to whole cores."""
    for group in _groups("cpu"):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            match [number for name in names for number in _numbers(group / name)]:
                case [quota, period] if quota and period:
                    yield math.ceil(quota / period)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of our group and of those above it, in both versions of the interface."""
    # Version 2 has one hierarchy, which names no controller.
    paths = {
        "cgroup" if names else "cgroup2": Path(path)
        for names, path in re.findall(r"^\d+:(.*?):(.*)$", _text(_ROOT / "proc/self/cgroup"), re.M)
        if not names or controller in names.split(",")
    }
    mounts = _text(_ROOT / "proc/self/mountinfo")
    for top, place, kind, options in re.findall(r" (/\S*) /(\S*) .* - (\S+) \S+ (\S+)", mounts):
        if kind in paths and (kind == "cgroup2" or controller in options.split(",")):
            yield (folder := _ROOT / _unescaped(place))
            # A container mounts only its own part of the hierarchy.
            with contextlib.suppress(ValueError):
                for part in paths[kind].relative_to(_unescaped(top)).parts:
                    yield (folder := folder / part)


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _numbers(file: Path, pattern: str = r"(?<!\S)\d+(?!\S)") -> list[int]:
    """No limit is written as `max` or -1, which do not count."""
    return [int(number) for number in re.findall(pattern, _text(file), re.M)]


def _text(file: Path) -> str:
    try:
        return file.read_text(errors="surrogateescape")
    except OSError:
        return ""
