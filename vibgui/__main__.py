"""Start vibgui as `python -m vibgui`."""

import sys

from vibgui.cli import main

if __name__ == "__main__":
    sys.exit(main())
