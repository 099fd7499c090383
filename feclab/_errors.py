"""The errors whose messages are meant for users."""

import errno

DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class FeclabError(Exception):
    """Input that cannot be used, or a run that cannot go on. The message says what to do."""


class RunFailure(FeclabError):
    """The input was sound and the machine failed: a full disk, a compiler that does not work."""
