"""Compiles the kernel, and every module that has a .pxd beside it."""

import gc
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for mypy; the .pxd gives the C types
    "infer_types": True,
    "cdivision": True,
    "auto_pickle": False,
    "emit_code_comments": False,
    "binding": False,  # plain built-in functions take less C, but `inspect` cannot read their signatures
}
# Cython's own helper functions are compiled once, into this module, and not into every module.
SHARED = "anyplan.kernel._cython_shared"
FLAGS = [
    "-g0",
    "-DNDEBUG",
    "-fwrapv",
    "-fno-strict-aliasing",
    "-ffp-contract=off",  # so that every processor computes the same f and expands the same nodes
    # Cython's mark on code that runs once, at import. With O0 here, gcc 12 changes the other functions too.
    '-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("Og")))',
    "-Wno-attributes",  # clang does not know `optimize`
    "-Wno-unused-function",
    "-Wno-sign-compare",
]
# These folders and modules hold the search loops. Elsewhere, -O3 mostly lengthens the build.
SEARCH_LOOPS = {"kernel", "search", "algorithms", "rules.py", "margins.py", "grid_astar.py"}
# A generator is one long function of calls to Python. Optimising it fully gains little, and takes a third of the build.
GENERATOR = re.compile(r"^static PyObject \*__pyx_gb_", re.MULTILINE)
LIGHTLY_OPTIMISED = '__attribute__((optimize("O1", "fp-contract=off", "no-strict-aliasing", "wrapv")))'
ASKED_LEVEL = [flag for flag in os.environ.get("CFLAGS", "").split() if flag.startswith("-O")]
WORTH_PRECOMPILING = 8  # modules; precompiling Python.h takes about as long as reading it this many times
JOBS = os.cpu_count() or 1


def require_compiler() -> None:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")[0]
    if shutil.which(compiler) is None:
        raise SystemExit(
            f"anyplan needs a C compiler, and {compiler!r} was not found. Install one "
            "(Debian, Ubuntu: apt install build-essential; macOS: xcode-select --install), or set CC."
        )
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        raise SystemExit("anyplan needs Python's C headers (Debian, Ubuntu: apt install python3-dev).")


def extension(source: Path) -> Extension:
    level = ["-O3"] if SEARCH_LOOPS.intersection(source.parts) else ["-O2", "-ftree-vectorize"]
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["anyplan/kernel"],
        depends=[str(header) for header in source.parent.glob("*.h")],
        extra_compile_args=[*FLAGS, *(ASKED_LEVEL or level)],
    )


def extensions() -> list[Extension]:
    beside = (pxd.with_suffix(suffix) for pxd in sorted(Path("anyplan").rglob("*.pxd")) for suffix in (".pyx", ".py"))
    return [extension(source) for source in beside if source.exists()]


def translated(jobs: int = 0) -> list[Extension]:
    """Translates each stale module to C, and returns all the extensions with C as their sources."""
    gc.set_threshold(200_000)  # Cython keeps most of the objects that it makes, so frequent collections free little
    modules = cythonize(
        [extension(Path(SHARED.replace(".", "/") + ".c")), *extensions()],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        build_dir="build/c",
        nthreads=jobs,
    )
    for source in (Path(module.sources[0]) for module in modules):
        text, count = GENERATOR.subn(rf"{LIGHTLY_OPTIMISED} \g<0>", source.read_text("utf-8"))
        if count:
            source.write_text(text, "utf-8")
    return modules


class Build(build_ext):
    """Names each module as it is compiled, and reads Python's headers once for them all."""

    def build_extensions(self) -> None:
        self.stale = [each.name for each in self.extensions if self.is_stale(each)]
        if len(self.stale) > WORTH_PRECOMPILING and sys.platform == "linux":  # macOS builds for two processors at once
            self.precompile_python_h()
        super().build_extensions()

    def precompile_python_h(self) -> None:
        header = Path("build/c/precompiled.h")
        header.write_text("#define PY_SSIZE_T_CLEAN\n#include <Python.h>\n")
        flags = [*FLAGS, *(ASKED_LEVEL or ["-O2"]), *(f"-I{folder}" for folder in self.include_dirs)]
        subprocess.run([*self.compiler.compiler_so, *flags, "-xc-header", header, "-o", f"{header}.gch"], check=True)
        for module in self.extensions:
            module.extra_compile_args += ["-include", str(header)]

    def is_stale(self, module: Extension) -> bool:
        return newer_group([*module.sources, *module.depends], self.get_ext_fullpath(module.name), "newer")

    def build_extension(self, module: Extension) -> None:
        if module.name in self.stale:
            print(f"[{self.stale.index(module.name) + 1}/{len(self.stale)}] {module.name}\n", end="", flush=True)
        super().build_extension(module)


if __name__ == "__main__":
    if os.environ.get("ANYPLAN_SKIP_COMPILING"):  # the Makefile compiles in a step of its own
        setup()
    else:
        require_compiler()
        setup(
            ext_modules=translated(JOBS),
            cmdclass={"build_ext": Build},
            options={"build_ext": {"parallel": JOBS}},
        )
