"""``python -m envyless``."""

from envyless.cli import main

if __name__ == "__main__":
    main()
