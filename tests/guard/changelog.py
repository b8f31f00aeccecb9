"""The rule that all guards share: a break passes only if the changelog names its item."""

import re
from pathlib import Path

CHANGELOG = Path(__file__).resolve().parents[2] / "docs" / "CHANGELOG.md"


def section(text, heading):
    """What follows a heading, up to the next one of its level or above."""
    level = heading.count("#")
    found = re.search(rf"^{heading}\n(.*?)(?=^#{{1,{level}}} |\Z)", text, re.M | re.S)
    return found[1] if found else ""


def named_items(changelog):
    """All that is in backticks among the unreleased breaking changes. A name may be wrapped over two lines."""
    prose = re.sub(r"```.*?```", "", changelog, flags=re.S)
    breaking = section(section(prose, "## Unreleased"), "### Breaking changes")
    return {" ".join(name.split()) for name in re.findall(r"`([^`]+)`", breaking)}


def complaint(breaks):
    """What to say of the breaks that are not named, or "" if all are. Each is an item and what has become of it."""
    named = named_items(CHANGELOG.read_text("utf-8"))
    lines = {f"- `{item}`: {what}" for item, what in breaks if " ".join(item.split()) not in named}
    advice = (
        "These were released, and have gone or changed. If that is meant, put each name with its backticks\n"
        'under "Unreleased", "Breaking changes" in docs/CHANGELOG.md, and give the upgrade step:'
    )
    return "\n".join([advice, *sorted(lines)]) if lines else ""
