"""Install esg-xl for one user, with the standard library alone: run.py has nothing else yet.

A Python environment cannot be renamed, and Windows locks one that is running. So each install
builds a whole new copy, tests it, and only then points the launchers at it. The launchers are small
files whose paths never change.

    PROGRAM/copies/NAME/         an environment, which is never changed or moved
    PROGRAM/copies/NAME/python/  the Python that it runs on, if it was installed from a bundle
    PROGRAM/Scripts/python.exe   what workbooks start; bin/python off Windows
    PROGRAM/Scripts/pythonw.exe  what the panel's shortcut starts, on Windows
    PROGRAM/bin/esg-xl           what the user types
    PROGRAM/installed.json       the version, and what was put outside this folder
"""
