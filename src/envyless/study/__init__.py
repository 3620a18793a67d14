"""Random markets, and sweeps that solve many of them."""

from envyless.study.generating import generate
from envyless.study.sweep import experiment

__all__ = ["experiment", "generate"]
