"""A numba type that holds eight numbers side by side, with the usual operators.

LLVM maps it to whatever vector registers the processor has. Every operation is exactly rounded
and lane by lane, so results are the same on all of them. A scalar operand goes to every lane, and
`where`, `fma`, `sqrt`, `as_float` and `as_bits` also work on plain scalars.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

LANES = 8
Lanes = Any

_INDEX = ir.IntType(32)
_ELEMENTS = {
    types.float64: ir.DoubleType(),
    types.uint64: ir.IntType(64),
    types.boolean: ir.IntType(1),
}


class _LanesType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(name=f"lanes_{element}")


@extending.register_model(_LanesType)
class _LanesModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(_ELEMENTS[kind.element], LANES))


_FLOATS, _BITS, _MASK = (_LanesType(element) for element in _ELEMENTS)


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return extending.intrinsic(definition)


def _lanes_among(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, _LanesType)), None)


def _shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INDEX, LANES), order))


def _converted(context: Any, builder: Any, values: Any, kinds: Any, target: Any) -> list[Any]:
    def convert(value: Any, kind: Any) -> Any:
        if kind == target or not isinstance(target, _LanesType):
            return context.cast(builder, value, kind, target)
        empty = ir.Constant(context.get_value_type(target), ir.Undefined)
        scalar = context.cast(builder, value, kind, target.element)
        return _shuffle(builder, builder.insert_element(empty, scalar, _INDEX(0)), empty, [0] * 8)

    return [convert(value, kind) for value, kind in zip(values, kinds, strict=True)]


def _define_operator(symbols: list[Any], instructions: dict[Any, str], compares: bool) -> None:
    def result_type(a: Any, b: Any) -> Any:
        kind = _lanes_among(a, b)
        if kind in instructions:
            return _MASK if compares else kind
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = _lanes_among(*signature.args)
        a, b = _converted(context, builder, values, signature.args, kind)
        if not compares:
            return getattr(builder, instructions[kind])(a, b)
        compare = builder.fcmp_ordered if kind == _FLOATS else builder.icmp_unsigned
        return compare(instructions[kind], a, b)

    for symbol in symbols:
        extending.type_callable(symbol)(lambda _: result_type)
        for pair in (_LanesType,) * 2, (_LanesType, types.Number), (types.Number, _LanesType):
            extending.lower_builtin(symbol, *pair)(lower)


for _name, _instructions in {
    "add": {_FLOATS: "fadd", _BITS: "add"},
    "sub": {_FLOATS: "fsub", _BITS: "sub"},
    "mul": {_FLOATS: "fmul", _BITS: "mul"},
    "truediv": {_FLOATS: "fdiv"},
    "and": {_BITS: "and_", _MASK: "and_"},
    "or": {_BITS: "or_", _MASK: "or_"},
    "xor": {_BITS: "xor"},
    "lshift": {_BITS: "shl"},
    "rshift": {_BITS: "lshr"},
}.items():
    _symbols = [getattr(operator, f"__{_name}__"), getattr(operator, f"__i{_name}__")]
    _define_operator(_symbols, _instructions, compares=False)
for _symbol, _sign in {operator.lt: "<", operator.gt: ">", operator.eq: "=="}.items():
    _define_operator([_symbol], {_FLOATS: _sign, _BITS: _sign}, compares=True)


def _float_function(name: str, *kinds: Any) -> Any:
    result = _lanes_among(*kinds) or types.float64

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        values = _converted(context, builder, values, signature.args, result)
        shape = ir.FunctionType(values[0].type, [value.type for value in values])
        suffix = f"v{LANES}f64" if result == _FLOATS else "f64"
        function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.{suffix}")
        return builder.call(function, values)

    return result(*kinds), lower


@_intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c with one rounding."""
    return _float_function("fma", a, b, c)


@_intrinsic
def sqrt(_: Any, a: Any) -> Any:
    return _float_function("sqrt", a)


@_intrinsic
def absolute(_: Any, a: Any) -> Any:
    return _float_function("fabs", a)


@_intrinsic
def where(_: Any, condition: Any, a: Any, b: Any) -> Any:
    result = _lanes_among(a, b) or (_FLOATS if condition == _MASK else types.unliteral(a))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        options = _converted(context, builder, values[1:], signature.args[1:], result)
        return builder.select(values[0], *options)

    return result(condition, a, b), lower


@_intrinsic
def spread(_: Any, value: Any) -> Any:
    """A float in every lane."""
    return _FLOATS(value), lambda c, b, s, values: _converted(c, b, values, s.args, _FLOATS)[0]


@_intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    return lanes.element(lanes, types.intp), lambda c, b, s, values: b.extract_element(*values)


def _reinterpret(kind: Any, element: Any) -> Any:
    result = _LanesType(element) if isinstance(kind, _LanesType) else element
    return result(kind), lambda c, b, s, values: b.bitcast(values[0], c.get_value_type(result))


@_intrinsic
def as_float(_: Any, bits: Any) -> Any:
    return _reinterpret(bits, types.float64)


@_intrinsic
def as_bits(_: Any, value: Any) -> Any:
    return _reinterpret(value, types.uint64)


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    start = builder.gep(context.make_array(kind)(context, builder, array).data, [offset])
    return builder.bitcast(start, ir.VectorType(_ELEMENTS[kind.dtype], LANES).as_pointer())


@_intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """Eight neighbours of a C-contiguous array, from a flat offset. Bounds are not checked."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return (_LanesType(array.dtype)(array, types.intp), lower) if array.layout == "C" else None


@_intrinsic
def store(_: Any, array: Any, offset: Any, lanes: Any) -> Any:
    """The reverse of `load`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return (types.none(array, types.intp, lanes), lower) if array.layout == "C" else None


@_intrinsic
def transpose(_: Any, source: Any, at: Any, step: Any, target: Any, to: Any, stride: Any) -> Any:
    """Copy an 8 x 8 block, transposed in registers; its rows are `step`, then `stride`, apart."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def row(kind: Any, place: Any, i: int) -> Any:
            array, start, gap = place
            offset = builder.add(start, builder.mul(gap, gap.type(i)))
            return _address(context, builder, kind, array, offset)

        rows = [builder.load(row(source, values[:3], i), align=8) for i in range(LANES)]
        for bit in 1, 2, 4:
            low = [j + LANES - bit if j & bit else j for j in range(LANES)]
            for i in (i for i in range(LANES) if not i & bit):
                a, b = rows[i], rows[i + bit]
                rows[i] = _shuffle(builder, a, b, low)
                rows[i + bit] = _shuffle(builder, a, b, [j + bit for j in low])
        for i in range(LANES):
            builder.store(rows[i], row(target, values[3:], i), align=8)

    return types.none(source, types.intp, types.intp, target, types.intp, types.intp), lower
