"""A local worker: pickled calls on standard input, and their outcomes on standard output."""

import ctypes
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress

_PR_SET_PDEATHSIG = 1


def serve() -> None:
    """Work until the parent, whose id is the first argument, ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    _follow(int(sys.argv[1]))
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing printed can pass for a reply
    while True:
        call = pickle.load(sys.stdin.buffer)
        try:
            reply = pickle.dumps((True, pickle.loads(call)()))
        except Exception as error:
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
            reply = pickle.dumps((False, error))
        replies.write(reply)
        replies.flush()


def _follow(parent: int) -> None:
    """Die with the parent. Linux sees to it even during a call into C that holds the GIL."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if sys.platform != "win32":  # where a launcher may stand between, and the id never changes
        threading.Thread(target=watch, daemon=True).start()
