"""The name and version that every saved format carries."""

from typing import Any

from rm_openspiel.errors import GameError

VERSIONS = {
    "policy": 1,
    "compact policy": 2,
    "sequence form": 3,
    "checkpoint": 3,
    "run": 1,
    "curves": 1,
}


def stamp(kind: str) -> dict[str, Any]:
    return {"format": f"rm_openspiel {kind}", "version": VERSIONS[kind]}


def require_stamp(record: Any, kind: str) -> None:
    """Refuses a file of another format, or from a newer release."""
    found = record.get("format") if isinstance(record, dict) else None
    if found != stamp(kind)["format"]:
        known = found in [stamp(other)["format"] for other in VERSIONS]
        instead = f" It is an {found} file." if known else ""
        raise GameError(f"This is not an rm_openspiel {kind} file.{instead}")
    version = record.get("version")
    if type(version) is not int or version < 1:
        raise GameError(f"The file is damaged: its format version is {version!r}.")
    if version > VERSIONS[kind]:
        raise GameError(
            f"The file has format version {version}, which is newer than this release reads "
            f"({VERSIONS[kind]}). Upgrade rm_openspiel."
        )
