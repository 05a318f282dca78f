"""python -m esg_xl"""

from esg_xl.cli import main

if __name__ == "__main__":
    main()
