# SPDX-License-Identifier: GPL-3.0-or-later
"""Fails if this Python would import the module from outside the build folder that is given."""

import importlib.util
import sys
from pathlib import Path

found = importlib.util.find_spec("gnuradio.lyonsdiff")
package = Path(str(found and found.origin)).parent
if not package.resolve().is_relative_to(Path(sys.argv[1]).resolve()):
    sys.exit(
        f"Python imports the installed copy in {package}, and not this build. "
        "To run the build, uninstall that copy: `cmake --build build --target uninstall`, "
        "or `pip uninstall gr-lyonsdiff` if pip installed it."
    )
