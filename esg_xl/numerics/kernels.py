"""Run month-by-month loops as machine code: compiled once by numba, then loaded without it.

Importing numba and loading from its own cache takes longer than a standard run, and every button
press starts a new Python. So a kernel's object code is kept in the user's cache folder and loaded
with llvmlite, the library that numba itself loads code with.

A kernel takes C-contiguous arrays, ints and floats, returns an int, allocates and raises nothing,
and releases the GIL. It may call `@inline` functions. Its `__wrapped__` runs as plain Python.
Machine code does not check its indexes, so a kernel's caller must give it arrays that fit.
"""

import ctypes
import hashlib
import importlib.util
import logging
import os
import sys
import threading
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import ParamSpec, cast

import numpy as np
from numpy.typing import NDArray

from esg_xl.core import places
from esg_xl.core.libraries import loading
from esg_xl.numerics.machine import (
    ENTRY,
    ArgumentType,
    ArrayType,
    LlvmObject,
    Signature,
    inlined_by,
    processor,
    target_machine,
)
from esg_xl.numerics.machine import inline as inline

P = ParamSpec("P")

# An index masked with this is plainly not negative, which spares a test at each use.
INDEX = 2**62 - 1

# These files decide how every kernel is compiled and called.
_TOOL_FILES = ("compiler.py", "kernels.py", "machine.py")
# The global values that numba copies into a kernel's code.
CONSTANT_TYPES = (int, float, bytes, tuple, np.generic, np.ndarray)
# A cached file starts with the SHA-256 of its code, so that a damaged file is never run.
_CHECKSUM_BYTES = 32

_log = logging.getLogger("esg_xl")
_loading = threading.Lock()
_engines: list[LlvmObject] = []  # Loaded code lives only as long as its engine.


def kernel(function: Callable[P, int]) -> Callable[P, int]:
    """Make a function run as machine code, which is compiled or loaded at its first call."""
    loaded: dict[Signature, Callable[..., int]] = {}

    @wraps(function)
    def call(*arguments: NDArray[np.generic] | float) -> int:
        types: list[ArgumentType] = []
        machine_arguments: list[float] = []  # An array goes as its address, then its sizes.
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                if not argument.flags.c_contiguous:
                    raise TypeError(f"{function.__name__} needs C-contiguous arrays")
                types.append(ArrayType(argument.dtype, argument.ndim))
                machine_arguments += (argument.ctypes.data, *argument.shape)
            else:
                types.append(float if isinstance(argument, float) else int)
                machine_arguments.append(argument)
        signature = tuple(types)
        if signature not in loaded:
            with _loading:
                if signature not in loaded:
                    loaded[signature] = _load(_object_code(function, signature), signature)
        return loaded[signature](*machine_arguments)

    # `call` takes no keywords, which ParamSpec cannot say.
    return cast(Callable[P, int], call)


def cache_folder() -> Path:
    """Return where compiled kernels are kept. It is never the package's read-only folder."""
    if chosen := os.environ.get("ESG_XL_CACHE"):
        return Path(chosen)
    if places.is_installed_copy():  # So that an upgrade or uninstall takes them with it.
        return Path(sys.prefix, "kernels")
    import platformdirs

    return platformdirs.user_cache_path("esg-xl", appauthor=False)


def cache_key(function: Callable[..., int], signature: Signature) -> str:
    """Return a name that changes with anything that a kernel's machine code depends on.

    That is the source of the kernel and of the functions that it calls, the constants that they
    use, the files that compile it, the libraries' versions and the processor.
    """
    import llvmlite

    functions = [function, *inlined_by(function)]
    source_files = {Path(__file__).with_name(name) for name in _TOOL_FILES}
    source_files |= {Path(str(sys.modules[each.__module__].__file__)) for each in functions}
    facts = (
        sorted(_file_digest(path) for path in source_files),
        [_constants_of(each) for each in functions],
        signature,
        (_numba_release(), llvmlite.__version__, np.__version__, sys.version_info[:2]),
        (sys.platform, processor()),
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:24]


@cache
def _file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _constants_of(function: Callable[..., object]) -> list[str]:
    """Return the global constants that a function uses, as text. Other modules may define them."""
    constants = []
    for name in function.__code__.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, np.ndarray):
            constants.append(f"{value.dtype} {value.shape} {value.tobytes().hex()}")
        elif isinstance(value, CONSTANT_TYPES):
            constants.append(repr(value))
    return constants


@cache
def _numba_release() -> str:
    """Return text that changes with numba's version, without importing numba.

    The file in which numba states its version is read directly, because loading
    importlib.metadata would slow every button press.
    """
    spec = importlib.util.find_spec("numba")
    if spec is None or spec.origin is None:
        return "not installed"
    version_file = Path(spec.origin).with_name("_version.py")
    if version_file.is_file():
        return _file_digest(version_file)
    from importlib.metadata import version

    return version("numba")


def _object_code(function: Callable[..., int], signature: Signature) -> bytes:
    """Return a kernel's machine code from the cache, or compile it and put it there."""
    path = cache_folder() / f"{function.__name__.strip('_')}-{cache_key(function, signature)}.bin"
    code = _read_cached(path)
    if code is not None:
        return code

    _say_once("Compiling the calculation for this computer. This happens once and takes seconds.")
    with loading("numba"):
        from esg_xl.numerics.compiler import compile_kernel

    compiled: bytes = target_machine().emit_object(compile_kernel(function, signature))
    _write_cached(path, compiled)
    return compiled


def _read_cached(path: Path) -> bytes | None:
    """Return the code in a cached file, or None if the file is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum = stored[:_CHECKSUM_BYTES]
    code = stored[_CHECKSUM_BYTES:]
    return code if checksum == hashlib.sha256(code).digest() else None


def _write_cached(path: Path, code: bytes) -> None:
    """Store code in the cache in one step, since another process may be reading it."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(f".{os.getpid()}")
        unfinished.write_bytes(hashlib.sha256(code).digest() + code)
        unfinished.replace(path)
    except OSError:
        _say_once(
            f"The compiled code cannot be kept in {path.parent}, so every run compiles it again. "
            "Set ESG_XL_CACHE to a folder that you can write to."
        )


@cache
def _say_once(message: str) -> None:
    _log.warning(message)


def _load(code: bytes, signature: Signature) -> Callable[..., int]:
    """Put machine code into this process, and return a function that calls it."""
    import llvmlite.binding as llvm

    # LLVM turns some loops into these calls. ctypes knows where they are on every system.
    llvm.add_symbol("memset", ctypes.cast(ctypes.memset, ctypes.c_void_p).value)
    for name in ("memcpy", "memmove"):
        llvm.add_symbol(name, ctypes.cast(ctypes.memmove, ctypes.c_void_p).value)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)

    c_types: list[type[ctypes.c_void_p | ctypes.c_int64 | ctypes.c_double]] = []
    for argument_type in signature:
        if isinstance(argument_type, ArrayType):
            c_types.append(ctypes.c_void_p)
            c_types += [ctypes.c_int64] * argument_type.dimensions
        elif argument_type is float:
            c_types.append(ctypes.c_double)
        else:
            c_types.append(ctypes.c_int64)
    return ctypes.CFUNCTYPE(ctypes.c_int64, *c_types)(engine.get_function_address(ENTRY))
