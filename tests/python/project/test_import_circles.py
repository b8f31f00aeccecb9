"""No source files import each other in a circle."""

import graphlib
import re

import pytest
from support import ROOT

CRATES = ["spec/table", "codegen", "codegen/tools", "projector-core", "projector-cli", "projector-py"]


def expand(tree):
    """`a::{b, c::{d}}` is `a::b` and `a::c::d`."""
    inner = re.search(r"((?:\w+::)*)\{([^{}]*)\}", tree)
    if not inner:
        return [
            path.split(" as ")[0].strip().removesuffix("::self").split("::") for path in tree.split(",") if path.strip()
        ]
    items = ",".join(inner[1] + item.strip() for item in inner[2].split(",") if item.strip())
    return expand(tree[: inner.start()] + items + tree[inner.end() :])


class Crate:
    def __init__(self, folder):
        self.code = {}
        for path in folder.rglob("*.rs"):
            module = tuple(
                part for part in path.relative_to(folder).with_suffix("").parts if part not in ("mod", "lib")
            )
            self.code[module] = re.sub(r"//.*", "", path.read_text("utf-8").split("#[cfg(test)]")[0])

    def exports(self, module):
        trees = re.findall(r"pub(?:\(.*?\))? use ([^;]*);", self.code.get(module, ""))
        return [path for tree in trees for path in expand(tree) if self.is_own(module, path)]

    def is_own(self, module, path):
        return path[0] in ("crate", "super") or (*module, path[0]) in self.code

    def home(self, module, path):
        """The module that defines what `path` names, past any that only pass it on."""
        for name in path:
            if name in ("crate", "super"):
                module = () if name == "crate" else module[:-1]
            elif (*module, name) in self.code:
                module = (*module, name)
            else:
                passed_on = [export for export in self.exports(module) if export[-1] == name]
                is_defined = re.search(
                    rf"\b(struct|enum|fn|type|const|static|trait) {name}\b", self.code.get(module, "")
                )
                return self.home(module, passed_on[0]) if passed_on else (module if is_defined else None)
        return module

    def imports(self, module):
        code = re.sub(r"pub(?:\(.*?\))? use [^;]*;|pub\(in .*?\)", "", self.code[module])
        paths = [path for tree in re.findall(r"\buse ([^;]*);", code) for path in expand(tree)]
        paths += [path.split("::") for path in re.findall(r"\b\w+(?:::\w+)+", re.sub(r"\buse [^;]*;", "", code))]
        return {self.home(module, path) for path in paths if self.is_own(module, path)} - {module, None}


@pytest.mark.parametrize("crate", CRATES)
def test_no_files_import_each_other_in_a_circle(crate):
    crate = Crate(ROOT / crate / "src")
    graph = {module: crate.imports(module) for module in crate.code}
    assert any(graph.values())
    graphlib.TopologicalSorter(graph).prepare()
