"""usage: guard_python.py OLD NEW    Fails if the package in the folder NEW breaks the API of the one in OLD."""

import sys

import griffe


def breakages(old_folder, new_folder):
    old, new = (
        griffe.load("projector", search_paths=[folder], allow_inspection=False, resolve_aliases=True)
        for folder in (old_folder, new_folder)
    )
    return [breakage.explain() for breakage in griffe.find_breaking_changes(old, new)]


if __name__ == "__main__":
    sys.exit("\n".join(breakages(*sys.argv[1:])) or 0)
