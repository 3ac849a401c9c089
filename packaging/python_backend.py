"""The build backend (PEP 517) of the Python package.

make builds the library, and the rest is copying. So pip needs no other package for it, and no
network.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

SOURCES = ["Makefile", "README.md", "pyproject.toml", "lib", "packaging"]


def _version() -> str:
    return str(re.findall(r"^VERSION = (\S+)", Path("Makefile").read_text("utf-8"), re.M)[0])


def _metadata() -> bytes:
    fields = f"""Metadata-Version: 2.2
Name: depthopt
Version: {_version()}
Summary: Stores a depth sensor's distances, exactly or within a tolerance
Requires-Python: >=3.8
Requires-Dist: numpy>=1.17
Description-Content-Type: text/markdown

"""
    return fields.encode() + Path("README.md").read_bytes()


def _library() -> bytes:
    environment = {name: value for name, value in os.environ.items() if name != "MAKEFLAGS"}
    with tempfile.TemporaryDirectory() as folder:
        target = f"{folder}/lib/libdepthopt.so"
        command = ["make", "-s", f"-j{os.cpu_count() or 1}", f"BUILD={folder}", target]
        try:
            subprocess.run(command, env=environment, check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise SystemExit(
                f"depthopt: {error}\nThe build needs make, a C compiler and cJSON's headers. "
                "On Debian and Ubuntu: apt install make gcc libc6-dev libcjson-dev"
            ) from None
        return Path(target).read_bytes()


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None
) -> str:
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    info = f"depthopt-{_version()}.dist-info"
    package = sorted(Path("lib/python/depthopt").glob("*"))
    files = {f"depthopt/{path.name}": path.read_bytes() for path in package if path.is_file()}
    files["depthopt/libdepthopt.so"] = _library()
    files[f"{info}/METADATA"] = _metadata()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: depthopt\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    )
    records = "".join(_record(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()
    wheel_name = f"depthopt-{_version()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel_name), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel_name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    top = f"depthopt-{_version()}"
    metadata = _metadata()
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for source in SOURCES:
            archive.add(
                source,
                f"{top}/{source}",
                filter=lambda entry: None if "__pycache__" in entry.name else entry,
            )
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return f"{top}.tar.gz"
