"""Start vibgui from a checkout or a bundle."""

import sys

from vibgui.cli import main

if __name__ == "__main__":
    sys.exit(main())
