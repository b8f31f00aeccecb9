"""usage: python_api.py OLD NEW    Compares the packages in two folders, and fails on a break that is not named."""

import re
import sys

import griffe
from changelog import complaint


def item(member):
    """Its path without the private module. An inherited member is named once, by the class that defines it."""
    path = member.target_path if member.is_alias and member.inherited else member.path
    return re.sub(r"^projector\._[a-z]\w*\.", "projector.", path)


def breaks(old_folder, new_folder):
    old, new = (
        griffe.load("projector", search_paths=[folder], allow_inspection=False, resolve_aliases=True)
        for folder in (old_folder, new_folder)
    )
    return [(item(breakage.obj), breakage.kind.value) for breakage in griffe.find_breaking_changes(old, new)]


if __name__ == "__main__":
    sys.exit(complaint(breaks(*sys.argv[1:])) or 0)
