import sys

from symepi.cli import main

if __name__ == "__main__":
    sys.exit(main())
