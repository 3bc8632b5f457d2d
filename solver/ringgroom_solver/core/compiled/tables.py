"""Teaches Numba an array that is never indexed from its end, which spares a test at each use."""

import operator
from typing import Any

from numba import extending, types
from numba.core import cgutils
from numba.np.arrayobj import load_item, store_item


class Table(types.Array):  # type: ignore[misc]
    def __init__(self, dtype: Any, dimensions: int) -> None:
        super().__init__(dtype, dimensions, "C", name=f"Table({dtype}, {dimensions})")

    @property
    def key(self) -> object:
        return Table, self.dtype, self.ndim


def _address(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
    table, index = signature.args[:2]
    is_tuple = isinstance(index, types.BaseTuple)
    kinds = list(index) if is_tuple else [index]
    if len(kinds) != table.ndim:
        raise TypeError("a table takes an index for each of its dimensions")
    values = cgutils.unpack_tuple(builder, arguments[1]) if is_tuple else [arguments[1]]
    indexes = [context.cast(builder, *pair, types.intp) for pair in zip(values, kinds, strict=True)]
    offset = indexes[0]
    for axis in range(1, table.ndim):
        length = builder.extract_value(arguments[0], [_SHAPE, axis])
        offset = builder.add(builder.mul(offset, length), indexes[axis])
    return builder.gep(builder.extract_value(arguments[0], _DATA), [offset])


def _get(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
    address = _address(context, builder, signature, arguments)
    return load_item(context, builder, signature.args[0], address)


def _set(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> None:
    table, _, kind = signature.args
    value = context.cast(builder, arguments[2], kind, table.dtype)
    store_item(context, builder, table, value, _address(context, builder, signature, arguments))


_DATA, _SHAPE = 4, 5  # their places in Numba's layout of an array

extending.register_model(Table)(extending.models.ArrayModel)
for _index in types.Integer, types.BaseTuple:
    extending.lower_builtin(operator.getitem, Table, _index)(_get)
    extending.lower_builtin(operator.setitem, Table, _index, types.Any)(_set)
