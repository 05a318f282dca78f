"""Turn a kernel into an LLVM module that needs neither numba nor Python to run.

This is the only module that imports numba, and it is loaded only when the cache lacks a kernel.
"""

from collections.abc import Callable
from functools import cache
from typing import cast

import llvmlite.binding as llvm
import numba
from numba.extending import register_jitable

from esg_xl.numerics.machine import (
    ENTRY,
    ArrayType,
    LlvmObject,
    Signature,
    inlined_by,
    target_machine,
)

# numpy's error model makes a division by zero inf, so there is no exception to raise.
_OPTIONS = {"error_model": "numpy", "forceinline": True}


def compile_kernel(function: Callable[..., int], signature: Signature) -> LlvmObject:
    """Return an optimised LLVM module whose only public function is the kernel, named ENTRY."""
    for callee in (function, *inlined_by(function)):
        _register(callee)
    entry, argument_types = _entry_point(function, signature)
    compiled = numba.cfunc(numba.int64(*argument_types), **_OPTIONS)(entry)

    # The processor's own square root, which is exact, in place of a call into the C library.
    module = llvm.parse_assembly(compiled.inspect_llvm().replace("@sqrt(", "@llvm.sqrt.f64("))
    module.get_function(compiled.native_name).name = ENTRY
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != ENTRY:
            symbol.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    passes = llvm.create_pass_builder(target_machine(), tuning)
    passes.getModulePassManager().run(module, passes)

    outside = [
        symbol.name
        for symbol in (*module.functions, *module.global_variables)
        if symbol.is_declaration and not symbol.name.startswith("llvm.")
    ]
    if outside:
        raise TypeError(f"{function.__name__} allocates, raises or calls out: it needs {outside}")
    return module


@cache
def _register(function: Callable[..., object]) -> None:
    """Let numba compile calls to a plain Python function."""
    register_jitable(**_OPTIONS)(function)


def _entry_point(
    function: Callable[..., int], signature: Signature
) -> tuple[Callable[..., int], list[numba.types.Type]]:
    """Return a function of addresses and sizes that calls the kernel, and its arguments' types.

    numba cannot compile a function with a variable number of arguments, so the source is written
    out. For a kernel of one matrix and one float, it is:

        def entry(a0, size0_0, size0_1, a1):
            return function(carray(a0, (size0_0, size0_1,), dtype0), a1)
    """
    scope: dict[str, object] = {"function": function, "carray": numba.carray, "__name__": __name__}
    types: dict[str, numba.types.Type] = {}
    arguments = []
    for i, argument_type in enumerate(signature):
        if isinstance(argument_type, ArrayType):
            scope[f"dtype{i}"] = argument_type.dtype
            sizes = [f"size{i}_{axis}" for axis in range(argument_type.dimensions)]
            types[f"a{i}"] = numba.types.voidptr
            types.update(dict.fromkeys(sizes, numba.int64))
            arguments.append(f"carray(a{i}, ({', '.join(sizes)},), dtype{i})")
        else:
            types[f"a{i}"] = numba.float64 if argument_type is float else numba.int64
            arguments.append(f"a{i}")
    exec(f"def entry({', '.join(types)}): return function({', '.join(arguments)})", scope)
    return cast(Callable[..., int], scope["entry"]), list(types.values())
