"""Signals for one process that a test has started, on any system."""

import ctypes
import os
import signal
import sys

import psutil

# The ways of asking: Ctrl-C, and what the system has besides. Windows' SIGTERM is a kill.
ASKING = ["SIGINT", "SIGBREAK" if sys.platform == "win32" else "SIGTERM"]
_MAY_START_THREADS = 0x043A


def python_of(pid):
    """On Windows, a virtual environment's python.exe only starts the real one."""
    process = psutil.Process(pid)
    is_launcher = sys.platform == "win32" and sys.prefix != sys.base_prefix
    return process.children()[0] if is_launcher else process


def send_signal(process, name="SIGINT"):
    if name == "SIGKILL":
        process.kill()
    elif sys.platform == "win32":
        _raise_in(python_of(process.pid).pid, signal.Signals[name])
    else:
        os.kill(process.pid, signal.Signals[name])


def _raise_in(pid, number):
    """In a new thread of that process, as a console does for a key. A real key would reach the tests too."""
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel.OpenProcess.restype = kernel.CreateRemoteThread.restype = ctypes.c_void_p
    process = ctypes.c_void_p(kernel.OpenProcess(_MAY_START_THREADS, False, pid))
    routine = ctypes.CDLL("ucrtbase")["raise"]
    thread = kernel.CreateRemoteThread(process, None, ctypes.c_size_t(0), routine, ctypes.c_void_p(number), 0, None)
    assert thread, ctypes.WinError(ctypes.get_last_error())
    for handle in (ctypes.c_void_p(thread), process):
        kernel.CloseHandle(handle)
