import sys

from ftl_desktop.cli import main

sys.exit(main())
