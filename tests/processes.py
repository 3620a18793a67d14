"""Processes that can be sent a real Ctrl-C, on any system."""

import signal
import subprocess
import sys
import time

# Windows sends Ctrl-C to all processes of a console, so a third one joins that console to do it.
_PRESS = """
import ctypes, sys
windows = ctypes.WinDLL("kernel32", use_last_error=True)
windows.FreeConsole()
if not windows.AttachConsole(int(sys.argv[1])):
    sys.exit(f"AttachConsole: error {ctypes.get_last_error()}")
windows.SetConsoleCtrlHandler(None, True)
for _ in range(int(sys.argv[2])):
    windows.GenerateConsoleCtrlEvent(0, 0)
    windows.Sleep(10)
"""


def start_python(*arguments):
    """A Python process, with pipes of text for its output and its messages."""
    if sys.platform == "win32":
        own_console = {"creationflags": subprocess.CREATE_NO_WINDOW}
    else:  # a test run in the background would pass on that it ignores Ctrl-C
        own_console = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        **own_console,
    )


def press_ctrl_c(process, times=1):
    if sys.platform == "win32":
        subprocess.run([sys.executable, "-c", _PRESS, str(process.pid), str(times)], check=True)
        return
    for _ in range(times):
        process.send_signal(signal.SIGINT)
        time.sleep(0.01)
