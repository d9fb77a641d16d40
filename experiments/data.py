"""The paper's data sets: where their files are, and which rows it uses."""

import bz2
import hashlib
import http.client
import urllib.request
from dataclasses import dataclass
from pathlib import Path

from .support import ExperimentError, replacing, say

LIBSVM_SITE = "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/binary"


@dataclass(frozen=True)
class Source:
    """A file of the LIBSVM collection, and its shape."""

    name: str
    rows: int
    columns: int


@dataclass(frozen=True)
class Recipe:
    sources: tuple[Source, ...]
    first_rows: int | None = None


# The paper gives only the sizes (its Table 2). These files and rows have them.
PAPER_DATA = {
    "a9a": Recipe((Source("a9a", 32561, 123),)),
    "australian": Recipe((Source("australian_scale", 690, 14),), first_rows=621),
    "heart": Recipe((Source("heart", 270, 13),)),
    "ijcnn1": Recipe((Source("ijcnn1.tr.bz2", 35000, 22),)),
    "ionosphere": Recipe((Source("ionosphere_scale", 351, 34),)),
    "mushrooms": Recipe((Source("mushrooms", 8124, 112),), first_rows=5500),
    "phishing": Recipe((Source("phishing", 11055, 68),)),
    "sonar": Recipe((Source("sonar_scale", 208, 60),)),
    "splice": Recipe((Source("splice", 1000, 60), Source("splice.t", 2175, 60))),
    "w8a": Recipe((Source("w8a", 49749, 300),)),
}


@dataclass(frozen=True)
class DataSet:
    name: str
    path: Path
    columns: int | None = None  # None leaves it to the file

    def digest(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def checked_rows(content: bytes, source: Source, place: object) -> list[bytes]:
    """The lines of a LIBSVM file, plain or bzip2, which must have the source's shape."""
    try:
        text = bz2.decompress(content) if content.startswith(b"BZh") else content
    except (OSError, ValueError) as error:
        raise ExperimentError(f"{place}: the bzip2 data is damaged: {error}") from error
    rows = [line for line in text.splitlines() if line.strip()]
    try:
        last_entries = (row.rsplit(maxsplit=1)[-1] for row in rows if b":" in row)
        columns = max((int(entry.partition(b":")[0]) for entry in last_entries), default=0)
    except ValueError as error:
        raise ExperimentError(f"{place}: this is not a LIBSVM file") from error
    if (len(rows), columns) != (source.rows, source.columns):
        raise ExperimentError(
            f"{place}: it has {len(rows)} rows and {columns} features, "
            f"but should have {source.rows} and {source.columns}"
        )
    return rows


def download(url: str) -> bytes:
    say(f"downloading {url}")
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            content: bytes = response.read()
            has_length = "Content-Length" in response.headers
    except http.client.IncompleteRead as error:
        raise ExperimentError(f"{url}: the transfer was cut short") from error
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise ExperimentError(f"{url}: {error}; SVRSQP_DATA can name a folder of copies") from error
    # A cut inside the last row would leave the shape as it should be.
    if not (has_length or content.startswith(b"BZh") or content.endswith(b"\n")):
        raise ExperimentError(f"{url}: the transfer was cut short")
    return content


@dataclass(frozen=True)
class Collection:
    """Looks for a file in `local`, then among the earlier downloads, then at `base_url`."""

    local: Path | None
    downloads: Path
    base_url: str

    def rows(self, source: Source) -> list[bytes]:
        for folder in filter(None, (self.local, self.downloads)):
            for name in (source.name, source.name.removesuffix(".bz2")):
                if (path := folder / name).is_file():
                    return checked_rows(path.read_bytes(), source, path)
        url = f"{self.base_url.rstrip('/')}/{source.name}"
        content = download(url)
        rows = checked_rows(content, source, url)
        with replacing(self.downloads / source.name) as partial:
            partial.write_bytes(content)
        return rows


def prepare(choice: str, collection: Collection, folder: Path) -> DataSet:
    """One of the paper's data sets, with its rows written to `folder`, or else the user's file."""
    if recipe := PAPER_DATA.get(choice):
        rows = [row for source in recipe.sources for row in collection.rows(source)]
        with replacing(folder / choice) as partial:
            partial.write_bytes(b"\n".join(rows[: recipe.first_rows]) + b"\n")
        return DataSet(choice, folder / choice, recipe.sources[0].columns)
    path = Path(choice)
    if not path.is_file():
        raise ExperimentError(f"{choice}: this is not a file, nor one of {', '.join(PAPER_DATA)}")
    return DataSet(f"own-{path.name}" if path.name in PAPER_DATA else path.name, path.absolute())
