"""What the compiler and the loader of kernels share: argument types, helpers and the processor."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from esg_xl.core.libraries import loading

F = TypeVar("F", bound=Callable[..., object])

LlvmObject: TypeAlias = Any
"""A module, target machine or engine of llvmlite, which has no type annotations."""


class ArrayType(NamedTuple):
    """The type of an array that a kernel takes."""

    dtype: np.dtype[np.generic]
    dimensions: int


ArgumentType = ArrayType | type[int] | type[float]
Signature = tuple[ArgumentType, ...]
"""The types of a kernel's arguments. Each signature is compiled separately."""
ENTRY = "esg_xl_kernel"
"""The name of the one public function in a kernel's machine code."""

_inlined: set[Callable[..., object]] = set()


def inline(function: F) -> F:
    """Let kernels call this function."""
    _inlined.add(function)
    return function


def inlined_by(function: Callable[..., object]) -> Iterator[Callable[..., object]]:
    """Yield the `@inline` functions that a function calls, directly or through others."""
    for name in function.__code__.co_names:
        callee = function.__globals__.get(name)
        if callable(callee) and callee in _inlined:
            yield callee
            yield from inlined_by(callee)


def target_machine() -> LlvmObject:
    """Return this processor as LLVM's target, with no fast-math and no fused multiply-add."""
    name, features = processor()
    import llvmlite.binding as llvm

    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(
        cpu=name, features=features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


@cache
def processor() -> tuple[str, str]:
    """Return this processor's name and features, as LLVM describes them."""
    with loading("llvmlite"):
        import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on some ARM systems.
        features = ""
    return llvm.get_host_cpu_name(), features
