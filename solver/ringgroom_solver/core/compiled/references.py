"""Teaches Numba to read a named tuple where it lies, through one pointer.

Numba's own way is to copy every word of it into each call. For the search's state that is 170
words, which is slow to compile.
"""

import functools
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate

from ringgroom_solver.core.compiled.arguments import Array, Group, count_words
from ringgroom_solver.core.compiled.tables import Table


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, group: Group) -> None:
        self.group = group
        super().__init__(f"Reference{abs(hash(group))}")


@functools.cache
def _member_type(group: Group, index: int) -> Any:
    member = group.members[index]
    if isinstance(member, Group):
        return Reference(member)
    if not isinstance(member, Array):
        return getattr(types, member)
    shape = numba.from_dtype(member.dtype), member.dimensions
    return Table(*shape) if group.holds_tables else types.Array(*shape, "C")


def _read(context: Any, builder: Any, group: Group, address: Any, index: int) -> Any:
    member, offset = group.members[index], 8 * sum(map(count_words, group.members[:index]))
    address = builder.gep(address, [ir.IntType(64)(offset)])
    if isinstance(member, Group):
        return address
    kind = context.get_value_type(_member_type(group, index))
    value = builder.load(builder.bitcast(address, kind.as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        group = reference.group
        return _member_type(group, group.names.index(name)) if name in group.names else None


def _read_field(context: Any, builder: Any, reference: Reference, address: Any, name: str) -> Any:
    return _read(context, builder, reference.group, address, reference.group.names.index(name))


def _unpack(_: Any, reference: Reference) -> Any:
    group = reference.group
    members = types.Tuple([_member_type(group, at) for at in range(len(group.members))])

    def generate(context: Any, builder: Any, _: Any, arguments: list[Any]) -> Any:
        values = [_read(context, builder, group, arguments[0], at) for at in range(len(members))]
        return context.make_tuple(builder, members, values)

    return members(reference), generate


extending.register_model(Reference)(extending.models.OpaqueModel)
extending.infer_getattr(_Fields)
extending.lower_getattr_generic(Reference)(_read_field)
unpack = extending.intrinsic(_unpack)
