"""The examples in the docs run, and the schema describes the specs."""

import json
import re
import shlex

import jsonschema
import pytest
import yaml
from support import INVENTED, ROOT, out, run

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    found = [(page, re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)) for page in PAGES]
    return [pytest.param(code, id=f"{page.name}-{at}") for page, codes in found for at, code in enumerate(codes)]


def anchors(page):
    """The page's headings as GitHub links to them: in lower case, without punctuation, and with hyphens for spaces."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples(code, monkeypatch):
    monkeypatch.chdir(ROOT)
    scope = {"__name__": "example"}
    exec(code, scope)
    for name, test in scope.items():
        if name.startswith("test_"):
            test()


@pytest.mark.parametrize("session", blocks("console"))
def test_console_examples(session):
    for command, printed in re.findall(r"\$ projector (.*)\n((?:[^$].*\n)*)", session):
        status = 1 if "mistake:" in printed else 0
        assert out(*shlex.split(command), status=status) == printed.strip()


@pytest.mark.parametrize("text", blocks("toml"))
def test_rooms_examples(text, tmp_path):
    (tmp_path / "rooms.toml").write_text(text)
    assert run("--config", tmp_path / "rooms.toml", "--name", "hall", "encode", "menu").stdout.startswith("be ef")


@pytest.mark.parametrize("text", blocks("yaml"))
def test_spec_examples(text, tmp_path):
    (tmp_path / "spec.yaml").write_text(text)
    assert ": ok: " in out("spec", "check", tmp_path / "spec.yaml")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    targets = re.findall(r"(?<!\\)\]\((?!https?:)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", text):
        assert anchor in anchors(page.parent / (target or page.name))


def test_the_schema_takes_every_spec_and_no_misspelt_key():
    schema = json.loads((ROOT / "docs" / "spec.schema.json").read_text("utf-8"))
    for path in (ROOT / "spec").glob("*.yaml"):
        text = path.read_text("utf-8")
        assert "$schema=../docs/spec.schema.json" in text
        jsonschema.validate(yaml.safe_load(text), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(yaml.safe_load(INVENTED.read_text().replace("reads:", "raeds:")), schema)
