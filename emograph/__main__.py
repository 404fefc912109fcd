"""`python -m emograph`."""

from emograph.cli.app import main

if __name__ == "__main__":
    main()
