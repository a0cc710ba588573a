"""Makes a wheel of this project for pip. It has nothing to compile, so it needs no other package."""

import base64
import hashlib
import re
import sysconfig
import tomllib
import zipfile
from pathlib import Path


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None
) -> str:
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    release = re.sub(r"[-_.]+", "_", project["name"]).lower() + f"-{project['version']}"
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    files = {
        path.relative_to("src").as_posix(): path.read_bytes()
        for path in sorted(Path("src").rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    files[f"{release}.dist-info/METADATA"] = (
        f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n"
        f"Requires-Python: {project['requires-python']}\n"
    ).encode()
    files[f"{release}.dist-info/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: hornc\nRoot-Is-Purelib: false\nTag: {tag}\n"
    ).encode()
    record = f"{release}.dist-info/RECORD"
    lines = [f"{name},sha256={_digest(contents)},{len(contents)}\n" for name, contents in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()

    wheel = f"{release}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in files.items():
            archive.writestr(name, contents)
    return wheel


def _digest(contents: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
