"""Loads the compiled module, and says what to install if a system library is missing."""

import re

__all__ = ["core"]

_PACKAGES = {
    "libtbb": "libtbb-dev",
    "libfmt": "libfmt-dev",
    "libmetis": "libmetis-dev",
    "libutf8proc": "libutf8proc-dev",
    "libtomlplusplus": "libtomlplusplus-dev",
}

try:
    import corbel._core as core
except ImportError as error:
    missing = re.match(r"(lib\w+)\.so\S*(?=: cannot open)", str(error))
    if missing is None or missing[1] not in _PACKAGES:
        raise
    raise ImportError(
        f"Corbel needs the system library {missing[0]}. On Debian or Ubuntu, run\n"
        f"  sudo apt-get install {' '.join(_PACKAGES.values())}\n"
        "If they are installed, this wheel was built for another system: install from the source."
    ) from None
