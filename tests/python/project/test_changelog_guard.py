"""A guard passes a break only if the changelog names its item."""

import sys

import changelog
import pytest
import python_api
import rust_api
import test_released_interfaces

# As cargo-semver-checks prints it.
REPORT = """
--- failure enum_variant_missing: pub enum variant removed or renamed ---

Description:
A publicly-visible enum has at least one variant that is no longer available under its prior name.
        ref: https://doc.rust-lang.org/cargo/reference/semver.html#item-remove

Failed in:
  variant Outcome::Skipped, previously in file /old/src/report.rs:31
  variant Outcome::Same, previously in file /old/src/report.rs:27

--- warning function_must_use_added: function #[must_use] added ---

Failed in:
  function projector_core::open in /new/src/lib.rs:9
"""


@pytest.fixture
def write_changelog(tmp_path, monkeypatch):
    def write(breaking, rest=""):
        text = f"# Changelog\n\n## Unreleased\n\n### Breaking changes\n\n{breaking}\n\n### Other changes\n\n{rest}\n"
        changelog.CHANGELOG.write_text(text)

    monkeypatch.setattr(changelog, "CHANGELOG", tmp_path / "CHANGELOG.md")
    return write


def check_rust(report, status):
    return rust_api.check([sys.executable, "-c", f"print({report!r}); raise SystemExit({status})"])


@pytest.mark.parametrize(
    ("breaking", "rest", "passes"),
    [
        ("- `spec check` is gone.", "", True),
        ("#### Commands\n\n```sh\n# now\nprojector check\n```\n\n- Both `man` and `spec\n  check` are gone.", "", True),
        ("- spec check is gone.", "", False),
        ("- `spec` is gone.", "", False),
        ("- `spec check --strict` is gone.", "", False),
        ("", "- `spec check` is faster.", False),
        ("", "## 0.1.0\n\n### Breaking changes\n\n- `spec check` is gone.", False),
    ],
)
def test_only_the_whole_name_among_the_unreleased_breaks_counts(write_changelog, breaking, rest, passes):
    write_changelog(breaking, rest)
    assert (changelog.complaint([("spec check", "removed")]) == "") == passes


def test_each_rust_break_needs_its_name_and_the_complaint_can_be_pasted(write_changelog):
    write_changelog("- `Outcome::Same`")
    complaint = check_rust(REPORT, rust_api.FOUND_BREAKS)
    assert changelog.named_items(f"## Unreleased\n### Breaking changes\n{complaint}") == {"Outcome::Skipped"}
    write_changelog(f"- `Outcome::Same`\n{complaint}")
    assert check_rust(REPORT, rust_api.FOUND_BREAKS) == ""


@pytest.mark.parametrize(
    ("report", "status"),
    [
        (REPORT, 101),
        ("something else", rust_api.FOUND_BREAKS),
        (REPORT.replace("Failed in:", "Found in:"), rust_api.FOUND_BREAKS),
        (REPORT.replace("  variant Outcome::Same", "{"), rust_api.FOUND_BREAKS),
    ],
    ids=["error", "no failure", "no findings", "unknown finding"],
)
def test_any_other_failure_of_the_rust_tool_fails(write_changelog, report, status):
    write_changelog("- `Outcome::Same` and `Outcome::Skipped`")
    assert "cargo-semver-checks" in check_rust(report, status)


@pytest.mark.parametrize(
    ("finding", "item"),
    [
        ("Entry::is_repeated, previously in file a.rs:1", "Entry::is_repeated"),
        ("projector_core::owner::Owner::set now takes 3 parameters instead of 2, in a.rs:1", "Owner::set"),
        ("field was of variant Outcome::Changed, previously in file a.rs:1", "Outcome::Changed::was"),
        ("field Entry.cause in a.rs:1", "Entry::cause"),
        ("variant Outcome:Sent in a.rs:1", "Outcome::Sent"),
        ("trait method <projector_core::Link>::open in file a.rs:1", "Link::open"),
        ("type Report is no longer Send, in a.rs:1", "Report"),
        ("function projector_core::models::find, previously in file a.rs:1", "projector_core::models::find"),
    ],
)
def test_a_rust_item_is_named_alike_however_the_tool_words_it(finding, item):
    assert rust_api.item(f"  {finding}") == item


def test_a_python_item_is_named_once_and_without_its_private_module(tmp_path):
    for version, body in {"old": "def bar(self): ...\n    def baz(self, a): ...", "new": "def baz(self): ..."}.items():
        package = tmp_path / version / "projector"
        package.mkdir(parents=True)
        (package / "__init__.py").write_text("from ._inner import Foo, Heir\n__all__ = ['Foo', 'Heir']")
        (package / "_inner.py").write_text(f"class Foo:\n    {body}\nclass Heir(Foo): ...")
    found = python_api.breaks(tmp_path / "old", tmp_path / "new")
    assert {item for item, _ in found} == {"projector.Foo.bar", "projector.Foo.baz"}


def test_a_run_is_named_by_its_words_and_a_flag_by_itself(write_changelog):
    recorded = {"--json on": ["exit 0"], "flags": ["on --wait", "off --wait"]}
    now = {"--json on": {"exit 3"}, "flags": {"off --wait"}}
    write_changelog("- `--json on` and `on --wait`")
    test_released_interfaces.assert_each_break_is_named(recorded, now)
    write_changelog("- `--json on` and `flags`")
    with pytest.raises(AssertionError, match="`on --wait`"):
        test_released_interfaces.assert_each_break_is_named(recorded, now)


def test_no_name_excuses_what_users_store(write_changelog, tmp_path):
    (tmp_path / "spec").mkdir()
    (tmp_path / "specs.json").write_text('{"4220": ["menu"]}')
    write_changelog("- `4220`, `menu` and `specs.json`")
    with pytest.raises(AssertionError, match="4220: menu"):
        test_released_interfaces.test_what_is_stored_means_what_it_did(tmp_path / "specs.json")
