"""The processor that kernels are compiled for, and how its code is put into memory."""

import ctypes
import functools
import os
from collections.abc import Callable
from typing import Any

import llvmlite
import llvmlite.binding as llvm

ENTRY = "kernel"

# Numba's convention: where the result goes, where an exception would, and then the one argument.
Entry = Callable[[object, object, bytes], int]
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)
_engines: list[object] = []  # each owns the memory of a kernel


@functools.cache
def describe() -> tuple[str, str, str, str]:
    """The platform, the processor, its features and the code generator's version.

    Numba's settings apply, so `NUMBA_CPU_NAME=generic` makes a cache for any processor.
    """
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if name == "generic" else _host_features())
    return llvm.get_process_triple(), name, features, llvmlite.__version__


def _host_features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every platform
        return ""


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features, _ = describe()
    target = llvm.Target.from_triple(triple)
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")  # as in Numba
    return target.create_target_machine(name, features, reloc=relocation, jit=True)


def link(code: bytes) -> Entry:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return _PROTOTYPE(engine.get_function_address(ENTRY))
