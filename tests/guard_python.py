"""usage: guard_python.py OLD NEW    Fails if the package in the folder NEW breaks the API of the one in OLD."""

import sys

import griffe


def breakages(old_folder, new_folder):
    old, new = (
        griffe.load("projector", search_paths=[folder], allow_inspection=False, resolve_aliases=True)
        for folder in (old_folder, new_folder)
    )
    return [breakage.explain() for breakage in griffe.find_breaking_changes(old, new) if not is_harmless(breakage)]


def is_harmless(breakage):
    """A timeout of `None` still means 1 s. It only lets an explicit 1.0 override a room's timeout."""
    if breakage.kind is not griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT:
        return False
    old, new = breakage.old_value, breakage.new_value
    return (old.name, str(old.default), str(new.default)) == ("timeout", "1.0", "None")


if __name__ == "__main__":
    sys.exit("\n".join(breakages(*sys.argv[1:])) or 0)
