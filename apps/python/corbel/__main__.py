"""The `corbel` command: hands the process over to the compiled program."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    # Python ignores these, and a program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execv(Path(__file__).parent / "bin" / "corbel", ["corbel", *sys.argv[1:]])


if __name__ == "__main__":
    main()
