"""``python -m envyless.kernels [PART]``: compile into the cache, and name each kernel when done."""

import sys

from envyless.kernels.jit import PARTS, can_compile

if not can_compile():
    sys.exit("Nothing can be compiled: Numba cannot be loaded, or NUMBA_DISABLE_JIT is set.")
for name in sys.argv[1:] or PARTS:
    for kernel in PARTS[name].kernels():
        if not kernel.load():
            kernel.compile()
        print(kernel.name, flush=True)
