"""Loops that Numba compiles to machine code, which runs without the GIL.

A *kernel* is called from Python. It is compiled at its first call and cached on disk, and a later
process loads it without importing Numba, which would take longer than most small solves.

Compiled code may not allocate. A kernel takes numbers, contiguous arrays and named tuples of
those. It returns nothing, a number or a tuple of numbers, as its annotation says.
"""

from ringgroom_solver.core.compiled.arguments import holds_tables
from ringgroom_solver.core.compiled.kernels import before_compiling, clock, kernel
from ringgroom_solver.core.compiled.subroutines import (
    count_bits,
    inlined,
    subroutine,
    trailing_zeros,
    vectorized,
)

__all__ = [
    "before_compiling",
    "clock",
    "count_bits",
    "holds_tables",
    "inlined",
    "kernel",
    "subroutine",
    "trailing_zeros",
    "vectorized",
]
