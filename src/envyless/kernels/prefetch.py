"""Asking the processor for memory ahead of its use, which hides the wait in large markets."""

from typing import Any

lazy from llvmlite import ir
lazy from numba.core import cgutils, types
lazy from numba.extending import intrinsic

from envyless.kernels.routine import Primitive


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        for_reading, keep_in_all_caches, is_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(function, [address, for_reading, keep_in_all_caches, is_data])

    return types.void(array, index), generate


def _as_intrinsic() -> Any:
    return intrinsic(_prefetch)


prefetch: Any = Primitive(lambda array, index: None, _as_intrinsic)
"""``prefetch(array, index)``, in a kernel. It changes nothing, even with an index out of range."""
