"""From a Python function to an object file that needs nothing of Numba's to run."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import extending, types
from numba.core.cgutils import false_bit
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from ringgroom_solver.core.compiled import machine
from ringgroom_solver.core.compiled.arguments import Group
from ringgroom_solver.core.compiled.references import Reference, unpack
from ringgroom_solver.core.compiled.subroutines import (
    IS_INLINED,
    VECTORIZED,
    count_bits,
    trailing_zeros,
)

_SETTINGS = {
    "_nrt": False,  # no reference counting, which costs more than most subroutines do
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
    "no_rewrites": True,
}
_ANY_ORDER = {"reassoc", "contract"}
_RESULT_TYPES = {"?": types.boolean, "q": types.int64, "d": types.float64}
_registered: set[Callable[..., object]] = set()


def compile_kernel(function: Callable[..., object], arguments: Group, result: str) -> bytes:
    """`result` is in the notation of `struct`."""

    def entry(words: Any) -> object:
        return function(*unpack(words))

    returns = [_RESULT_TYPES[letter] for letter in result] or [types.none]
    signature = (types.Tuple(returns) if len(returns) > 1 else returns[0])(Reference(arguments))
    with global_compiler_lock, _only_translating():
        for one in IS_INLINED.keys() - _registered:
            extending.register_jitable(**_SETTINGS, fastmath=one in VECTORIZED and _ANY_ORDER)(one)
            _registered.add(one)
        (compiled,) = numba.njit(signature, **_SETTINGS)(entry).overloads.values()
        module = compiled.library.with_all_that_it_calls()
        module.get_function(compiled.fndesc.llvm_func_name).name = machine.ENTRY
        return _emit(module, vectorizes=function in VECTORIZED)


def _emit(module: Any, vectorizes: bool) -> bytes:
    for one in (*module.functions, *module.global_variables):
        if not one.is_declaration and one.name != machine.ENTRY:
            one.linkage = "internal"
    target, tuning = machine.target_machine(), llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = vectorizes
    tuning.loop_unrolling = tuning.loop_interleaving = False
    module.data_layout = str(target.target_data)
    builder = llvm.create_pass_builder(target, tuning)
    builder.getModulePassManager().run(module, builder)
    for one in module.functions:
        if one.is_declaration and one.name.startswith(("NRT_", "numba_", "Py", "_ZN")):
            raise TypeError(f"a kernel may not use Numba's runtime, and this one calls {one.name}")
    return bytes(target.emit_object(module))


class _Translation(JITCodeLibrary):  # type: ignore[misc]
    """A function in LLVM's language, not yet linked, optimized or made into machine code.

    Numba would do all three for every subroutine, each time with all that it calls.
    """

    def _optimize_functions(self, module: Any) -> None:
        if any(one.__qualname__ == self.name for one in filter(IS_INLINED.get, IS_INLINED)):
            for one in module.functions:
                if not one.is_declaration:
                    one.add_function_attribute("alwaysinline")

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _get_module_for_linking(self) -> Any:
        """The host program's own compiled code may share one of Numba's built-ins with ours."""
        module = self.with_all_that_it_calls()
        for one in module.functions:
            if not one.is_declaration:
                one.linkage = "linkonce_odr"
        return module

    def with_all_that_it_calls(self) -> Any:
        module, libraries = self._final_module.clone(), [self]
        for library in libraries:
            for callee in library._linking_libraries if isinstance(library, _Translation) else ():
                if callee not in libraries:
                    libraries.append(callee)
                    is_ours = isinstance(callee, _Translation)
                    part = callee._final_module if is_ours else callee._get_module_for_linking()
                    module.link_in(part, preserve=True)
        return module


@contextmanager
def _only_translating() -> Iterator[None]:
    codegen, was_collecting = cpu_target.target_context.codegen(), gc.isenabled()
    codegen._library_class, codegen.set_env = _Translation, lambda *_: None
    gc.disable()  # Numba makes millions of small objects, and frees few
    try:
        yield
    finally:
        del codegen._library_class, codegen.set_env
        if was_collecting:
            gc.enable()


def _as_instruction(function: Callable[..., int], emit: Callable[[Any, Any], Any]) -> None:
    extending.type_callable(function)(lambda _: lambda bits: types.int64)
    for word in types.int64, types.uint64:
        extending.lower_builtin(function, word)(lambda _, builder, __, bits: emit(builder, *bits))


_as_instruction(count_bits, lambda builder, bits: builder.ctpop(bits))
_as_instruction(trailing_zeros, lambda builder, bits: builder.cttz(bits, false_bit))
