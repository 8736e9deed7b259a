"""The one JVM of this process, and calls into it."""

import os
import re
import shlex
import shutil
import threading
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, Callable, Optional, TypeVar

import jpype
import numpy as np
from numpy.typing import ArrayLike

from ._errors import BY_JAVA_CLASS, ResourceError

T = TypeVar("T")

_HOME = Path(__file__).parent / "java"
_LEAST_JAVA = 17
_ADVICE = (
    f"brinkopt needs Java {_LEAST_JAVA} or later. Install it with 'apt install default-jre-headless' or"
    " 'conda install -c conda-forge openjdk', or set JAVA_HOME to where it is"
)
# What the jar's manifest grants when the launcher starts it. Without -Xrs the JVM would take Ctrl-C for itself.
_EMBEDDED = ["--add-exports=java.base/jdk.internal.module=ALL-UNNAMED", "--enable-native-access=ALL-UNNAMED", "-Xrs"]
_starting = threading.Lock()


def _library() -> Path:
    """That of the Java which the launcher would take: JAVA_HOME's, or else the one on the PATH."""
    program = shutil.which("java")
    home = os.environ.get("JAVA_HOME") or (Path(program).resolve().parents[1] if program else None)
    found = [] if home is None else [*Path(home).glob("lib/server/libjvm.*"), *Path(home).glob("bin/server/jvm.dll")]
    if home is None or not found:
        raise ResourceError(f"no Java was found{'' if home is None else f' in {home}'}; {_ADVICE}")
    release = Path(home, "release")
    version = re.search(r'JAVA_VERSION="(\d+)', release.read_text()) if release.exists() else None
    if version and int(version[1]) < _LEAST_JAVA:
        raise ResourceError(f"the Java in {home} is too old; {_ADVICE}")
    return found[0]


def _own_jars() -> list[Path]:
    """Debian's JPype keeps its jar apart, and does not find it there."""
    apart = Path("/usr/share/java/org.jpype.jar")
    return [apart] if jpype.__file__.startswith("/usr/lib/") and apart.exists() else []


def java(name: str) -> Any:
    """A class. The first call starts the JVM, with the launcher's options."""
    with _starting:
        if not jpype.isJVMStarted():
            options = shlex.split((_HOME / "jvm.options").read_text(), comments=True)
            own = shlex.split(os.environ.get("BRINKOPT_JAVA_OPTIONS", ""))
            jars = [str(jar) for jar in (_HOME / "brinkopt.jar", *_own_jars())]
            jpype.startJVM(str(_library()), *options, *_EMBEDDED, *own, classpath=jars, interrupt=False)
        elif name.startswith("brinkopt."):
            jpype.addClassPath(_HOME / "brinkopt.jar")
    return jpype.JClass(name)


def call(work: Callable[[], T]) -> T:
    """Runs Java on a thread of its own, so that Ctrl-C can interrupt it. Its failures become Python's."""
    threads = java("java.lang.Thread")
    failures = java("brinkopt.error.BrinkoptException")
    outcome: "Future[T]" = Future()
    running: "Future[Any]" = Future()

    def serve() -> None:
        try:
            running.set_result(threads.currentThread())
            outcome.set_result(work())
        except BaseException as failure:
            outcome.set_exception(failure)
        finally:
            threads.detach()

    threading.Thread(target=serve, name="brinkopt", daemon=True).start()
    try:
        # A wait without an end would hear no Ctrl-C on Windows.
        while not outcome.done():
            wait([outcome], timeout=0.2)
        return outcome.result()
    except KeyboardInterrupt:
        running.result().interrupt()
        wait([outcome])
        raise
    except failures as failure:
        kind = next(own for name, own in BY_JAVA_CLASS.items() if isinstance(failure, java(f"brinkopt.error.{name}")))
        raise kind(str(failure.getMessage())) from None


def doubles(values: ArrayLike) -> Any:
    """A flat copy, in which the masked entries of a masked array are NaN."""
    java("java.lang.Double")
    return jpype.JArray(jpype.JDouble)(np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan).ravel())


def path(name: "Optional[os.PathLike[str] | str]") -> Any:
    """The JVM keeps the working directory that it started in, so it gets absolute paths."""
    return java("java.io.File")(os.path.abspath(name or ".")).toPath()
