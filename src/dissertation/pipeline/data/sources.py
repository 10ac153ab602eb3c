"""Public data files: find one in the data folder, else download it; check it either way."""

import csv
import functools
import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests

from dissertation.errors import BuildError, shown
from dissertation.pipeline import settings
from dissertation.pipeline.files import atomic
from dissertation.pipeline.project import BLD, DATA

TIMEOUT_SECONDS = 10
SPARE_FOLDER = BLD / "downloads"  # for a read-only data folder


@dataclass(frozen=True)
class Source:
    """A row of `data/<study>/sources.csv`."""

    study: str
    name: str
    description: str
    maker: str
    licence: str
    url: str
    sha256: str


@dataclass(frozen=True)
class PackagedData:
    """A row of `data/<study>/packages.csv`: real data that comes inside a Python package."""

    name: str
    package: str
    description: str
    maker: str
    licence: str
    url: str


@functools.cache
def sources_of(study: str) -> dict[str, Source]:
    return {row["name"]: Source(study=study, **row) for row in _rows(DATA / study / "sources.csv")}


def packaged_data_of(study: str) -> list[PackagedData]:
    return [PackagedData(**row) for row in _rows(DATA / study / "packages.csv")]


def installed_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def find(source: Source, data_folder: Path | None = None) -> Path | None:
    """The checked file, from anywhere below `<data folder>/<study>/`; None if it is absent."""
    namesakes = [
        Path(parent, source.name)
        for folder in (data_folder or settings.data_folder(), SPARE_FOLDER)
        for parent, _, names in sorted(os.walk(folder / source.study, followlinks=True))
        if source.name in names
    ]
    for path in namesakes:
        if sha256_of(path) == source.sha256:
            return path
    if namesakes:
        raise BuildError(
            f"{shown(namesakes[0])} has the wrong checksum: its sha256 is "
            f"{sha256_of(namesakes[0])}, not {source.sha256}. The file was left as it is. "
            f"Move it away, or replace it with {source.url}"
        )
    return None


def obtain(sources: Iterable[Source]) -> tuple[dict[Source, Path], dict[Source, str]]:
    """The files that could be had, and for each of the others the reason why not."""
    located = {source: find(source) for source in sources}
    found = {source: path for source, path in located.items() if path}
    missing: dict[Source, str] = {}
    silent_hosts: set[str] = set()
    for source in (source for source in located if source not in found):
        if settings.is_offline():
            missing[source] = "DISSERTATION_OFFLINE is set"
            continue
        host = urlsplit(source.url).netloc
        if host not in silent_hosts:
            try:
                found[source] = _download(source)
                continue
            except requests.HTTPError as error:
                assert error.response is not None
                missing[source] = f"the server answered {error.response.status_code}"
                continue
            except requests.RequestException:
                silent_hosts.add(host)  # one time-out per host, not one per file
        missing[source] = f"the connection to {host} failed"
    return found, missing


def _rows(listing: Path) -> list[dict[str, str]]:
    if not listing.exists():
        return []
    with listing.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def _download(source: Source) -> Path:
    path = _writable_folder(source.study) / source.name
    downloader = pooch.HTTPDownloader(progressbar=True, timeout=TIMEOUT_SECONDS)
    print(f"Downloading {source.name}", flush=True)
    with atomic(path) as temporary:
        downloader(source.url, temporary, None)
        if (digest := sha256_of(temporary)) != source.sha256:
            raise BuildError(
                f"The download of {source.name} from {source.url} has the wrong checksum: its "
                f"sha256 is {digest}, not {source.sha256}. It was discarded. Put the right file "
                f"in {shown(path.parent)}, or set DISSERTATION_OFFLINE=1 to use a stand-in."
            )
    return path


def _writable_folder(study: str) -> Path:
    folder = settings.data_folder() / study
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return SPARE_FOLDER / study
    return folder if os.access(folder, os.W_OK) else SPARE_FOLDER / study
