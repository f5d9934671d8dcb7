"""From paths, folders, zips and uploads to the files in them."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from masterdata.exchange import limits
from masterdata.exchange.report import Place, UnreadableError
from masterdata.models.fields import plain_text

DAMAGED_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
)
DATA_SUFFIXES = {".csv", ".tsv", ".txt", ".json", ".xml", ".xlsx", ".xlsm", ".xls", ".ods", ".zip"}
_WORKBOOK_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes
    named: bool = True
    """Whether it was asked for by name, as opposed to found in a folder or a zip."""

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @property
    def is_data(self) -> bool:
        return self.named or _has_data_suffix(self.name)

    @property
    def is_workbook(self) -> bool:
        """Zips of files have been unpacked by the time that this is asked."""
        return self.data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def gather(sources: Iterable[Path | Upload]) -> list[Upload]:
    """Every file, under a name of its own."""
    found: dict[str, Upload] = {}
    size = 0
    for source in sources:
        for outer in [source] if isinstance(source, Upload) else _read(source):
            _check_size(outer.name, len(outer.data))
            for upload in _unpack(outer):
                size += len(upload.data)
                if len(found) == limits.FILES:
                    raise UnreadableError(
                        Place(upload.name), f"The limit is {limits.FILES:,} files."
                    )
                _check_unpacked(upload.name, size)
                name = plain_text(upload.name)
                name = f"{len(found) + 1}/{name}" if name in found else name
                found[name] = replace(upload, name=name)
    return list(found.values())


def _read(path: Path) -> Iterator[Upload]:
    try:
        if not path.is_dir():
            yield Upload(path.name, _contents(path))
            return
        for inner in sorted(path.rglob("*")):
            name = inner.relative_to(path).as_posix()
            if inner.is_file() and not _is_clutter(name):
                data = _contents(inner) if _has_data_suffix(name) else b""
                yield Upload(f"{path.resolve().name}/{name}", data, named=False)
    except OSError as error:
        raise UnreadableError(Place(str(error.filename or path)), f"{error.strerror}.") from None


def _contents(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(limits.FILE_BYTES + 1)


def _unpack(upload: Upload, nested: bool = False) -> Iterator[Upload]:
    if not upload.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield upload
        return
    try:
        with zipfile.ZipFile(io.BytesIO(upload.data)) as archive:
            _check_unpacked(upload.name, sum(member.file_size for member in archive.infolist()))
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                yield upload
            elif nested:
                raise UnreadableError(
                    Place(upload.name), "A zip inside a zip is not read. Unpack it."
                )
            else:
                for member in _members(archive, upload.name):
                    yield from _unpack(member, nested=True)
    except DAMAGED_ZIP as error:
        raise UnreadableError(
            Place(upload.name), f"The file is damaged or locked: {error}."
        ) from None


def _members(archive: zipfile.ZipFile, label: str) -> Iterator[Upload]:
    for member in sorted(archive.infolist(), key=lambda each: each.filename):
        if member.filename.endswith("/") or _is_clutter(member.filename):
            continue
        name = f"{label}/{member.filename}"
        _check_size(name, member.file_size)
        # Only deflate is unpacked in bounded steps, whatever size the directory claims.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableError(
                Place(name), "Only zips with ordinary compression (deflate) are read."
            )
        with archive.open(member) as file:
            yield Upload(name, file.read(member.file_size + 1), named=False)


def _has_data_suffix(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in DATA_SUFFIXES


def _is_clutter(name: str) -> bool:
    """Hidden files, Excel's lock files and what macOS adds to a zip."""
    parts = (part for part in PurePosixPath(name).parts if part != "..")
    return any(part.startswith((".", "~$", "__MACOSX")) for part in parts)


def _check_size(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        most = limits.FILE_BYTES // limits.MEGABYTE
        raise UnreadableError(Place(name), f"The file is larger than the limit of {most} MB.")


def _check_unpacked(name: str, size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        most = limits.UNPACKED_BYTES // limits.MEGABYTE
        raise UnreadableError(
            Place(name), f"Unpacked, the data is larger than the limit of {most} MB."
        )
