"""usage: rust_api.py COMMAND...    Runs cargo-semver-checks, and fails on a break that is not named, or on an error."""

import re
import subprocess
import sys

from changelog import complaint

# The status of a comparison that was completed and found breaks.
FOUND_BREAKS = 100
# The tool has only prose, such as "field id of struct Entry, previously in file src/entry.rs:7".
KINDS = (
    "(?:(?:associated|constant|[Ee]num|feature|field|function|macro|method|mod|proc|static|[Ss]truct|supertrait|trait"
    "|type|[Uu]nion|variant) )*"
)
FINDING = re.compile(rf"  {KINDS}(?P<name>[\w:.<>-]+)(?: (?:of|in) (?:struct|trait|variant) (?P<owner>[\w:]+))?[ ,]")


class UnknownOutput(Exception):
    pass


def item(finding):
    """Its path from the type on, as in `Entry::id`, since the tool gives the modules only in some findings."""
    found = FINDING.match(finding)
    if not found:
        raise UnknownOutput(finding)
    path = "::".join(re.findall(r"[\w-]+", f"{found['owner'] or ''} {found['name']}"))
    return re.sub(r"^(?:[a-z_]\w*::)+(?=[A-Z])", "", path)


def breaks(report):
    failures = re.findall(r"^--- failure (.*?)(?=^--- |\Z)", report, re.M | re.S)
    if not failures:
        raise UnknownOutput("it lists no failure")
    for failure in failures:
        title = failure.partition(" ---")[0]
        findings = failure.partition("\nFailed in:\n")[2].rstrip().splitlines()
        if not findings:
            raise UnknownOutput(title)
        yield from ((item(finding), title) for finding in findings)


def check(command):
    """Why the guard fails, or "" if it passes."""
    done = subprocess.run([*command, "--color=never"], stdout=subprocess.PIPE, encoding="utf-8")
    print(done.stdout, end="", flush=True)
    if done.returncode == 0:
        return ""
    if done.returncode != FOUND_BREAKS:
        return f"cargo-semver-checks ended with status {done.returncode}"
    try:
        return complaint(breaks(done.stdout))
    except UnknownOutput as error:
        return f"cannot tell from the output of cargo-semver-checks what is broken: {error}"


if __name__ == "__main__":
    sys.exit(check(sys.argv[1:]) or 0)
