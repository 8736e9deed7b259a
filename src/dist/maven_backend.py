"""The build backend of PEP 517 that pip calls. It has Maven make the wheel."""

import shutil
import subprocess
from pathlib import Path
from typing import Any, Optional


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Optional[str] = None) -> str:
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("building brinkopt needs Maven 3.8 or later and JDK 17 or later; or install its wheel")
    subprocess.run([maven, "-B", "-q", "-Dmaven.test.skip=true", "-Dassembly.skipAssembly=true", "package"], check=True)
    wheel = max(Path("target").glob("brinkopt-*.whl"), key=lambda path: path.stat().st_mtime)
    shutil.copy(wheel, wheel_directory)
    return wheel.name
