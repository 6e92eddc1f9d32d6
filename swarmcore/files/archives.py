"""The files in a zip or a tar.gz. They are read in memory, and nothing is unpacked to disk."""

import gzip
import io
import lzma
import posixpath
import tarfile
import zipfile
import zlib

from swarmcore.errors import InputError

MAX_UNPACKED_MEGABYTES = 200
_ZIP, _GZIP = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"
_NESTED = (".zip", ".tgz", ".tar.gz", ".tar")
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
)


def is_archive(data: bytes) -> bool:
    """A workbook is a zip too, but not one of these."""
    is_packed = data.startswith((*_ZIP, _GZIP)) or data[257:262] == b"ustar"
    return is_packed and not (data.startswith(_ZIP) and b"[Content_Types].xml" in data)


class _Unpacker:
    """All archives within one upload share one allowance."""

    def __init__(self, suffixes: tuple[str, ...]) -> None:
        self.suffixes, self.room = suffixes + _NESTED, int(MAX_UNPACKED_MEGABYTES * 1e6)

    def _spend(self, size: int) -> None:
        self.room -= size
        if self.room < 0:
            raise InputError(f"Unpacked, this archive has more than the {MAX_UNPACKED_MEGABYTES} MB allowed.", "file")

    def _wanted(self, name: str) -> bool:
        return name.endswith(self.suffixes) and not posixpath.basename(name).startswith("._")  # macOS adds those

    def files(self, data: bytes) -> dict[str, bytes]:
        if data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                members = [each for each in archive.infolist() if self._wanted(each.filename)]
                self._spend(sum(each.file_size for each in members))
                return {each.filename: archive.open(each).read(each.file_size) for each in members}
        if data.startswith(_GZIP):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(self.room + 1)
        self._spend(len(data))
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
            plain = [each for each in tar if each.isfile() and not each.issparse() and self._wanted(each.name)]
        return {each.name: data[each.offset_data : each.offset_data + each.size] for each in plain}


def unpack(data: bytes, suffixes: tuple[str, ...]) -> dict[str, bytes]:
    """The files whose names end so, by path. An archive in the archive counts as a folder."""
    unpacker = _Unpacker(suffixes)
    found: dict[str, bytes] = {}
    try:
        for path, content in unpacker.files(data).items():
            if path.endswith(_NESTED) and is_archive(content):
                found |= {f"{path}/{inner}": each for inner, each in unpacker.files(content).items()}
            else:
                found[path] = content
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"This is not a zip or tar.gz that can be opened: {error}", "file") from None
    return {
        posixpath.normpath(path.replace("\\", "/")): each for path, each in found.items() if path.endswith(suffixes)
    }
