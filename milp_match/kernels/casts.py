"""Fixed-width numbers for kernels. Numba reads them as casts, and the type checker as plain numbers."""

from typing import TYPE_CHECKING

__all__ = ["float32", "int32", "int64", "uint32"]

if TYPE_CHECKING:
    from builtins import float as float32
    from builtins import int as int32
    from builtins import int as int64
    from builtins import int as uint32
else:
    from numpy import float32, int32, int64, uint32
