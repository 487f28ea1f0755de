"""How much freed memory the C library keeps for the next request."""

import ctypes
import platform

# The options of glibc's `mallopt`.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def keep_freed_memory() -> None:
    """By default glibc gives a large body's memory back to the system as soon as it is freed.

    The next request then faults it in page by page, which costs about 3 ms for each MiB of body.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_TRIM_THRESHOLD, 32 * 2**20)
        mallopt(_M_MMAP_THRESHOLD, 8 * 2**20)
