"""Functions for Numba: arrays in, arrays out, no names. `jit.py` decides when they are compiled."""
