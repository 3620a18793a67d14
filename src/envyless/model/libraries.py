"""Why a library with compiled parts cannot be loaded, and what to do about it."""

import sys
lazy import ctypes

_REDISTRIBUTABLE = (
    "the Microsoft Visual C++ Redistributable, from https://aka.ms/vs/17/release/vc_redist.x64.exe"
)


def load_failure(error: Exception) -> str:
    """The cause and the way out, as sentences, for the error that an import raised."""
    cause = str(error).strip().partition("\n")[0].rstrip(".")
    if isinstance(error, ModuleNotFoundError):
        return (
            f"It is not installed ({cause}). OR-Tools has no build for Linux on Arm, and Numba "
            "has none for Intel Macs. On any other system, install envyless again."
        )
    if sys.platform != "win32":
        return f"The system refuses it ({cause}). Install envyless again."
    # Windows names the library that was asked for, and not the one that it lacks.
    if not _has_cpp_runtime():
        return f"This computer lacks MSVCP140.dll. Install {_REDISTRIBUTABLE}"
    return f"Windows refuses it ({cause}). Install envyless again, or update {_REDISTRIBUTABLE}"


def _has_cpp_runtime() -> bool:
    try:
        ctypes.CDLL("msvcp140.dll")
    except OSError:
        return False
    return True
