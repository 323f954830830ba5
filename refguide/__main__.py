"""`python -m refguide`."""

import sys

from refguide.cli import main

if __name__ == "__main__":
    sys.exit(main())
