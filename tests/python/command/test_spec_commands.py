"""The commands for specs. The PDFs are typeset here, in the manner of Dell's, since we have none of Dell's own."""

import json

import pytest
import yaml
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table
from support import INVENTED, ROOT, VOLUME, VOLUME_12, out, run, system_program

HEADINGS = ["Command Description", "Header (WORD)", "Address Code (BYTE)", "Size Of The Payload (WORD)"]
HEADINGS += ["CRC16 For The Entire Packet (WORD)", "MsG ID (WORD)", "MsG Size (WORD)", "Command Code (BYTE)"]
HEADINGS += ["Value (BYTE)", "Comment"]
TSV = ROOT / "tests" / "fixtures" / "invented.tsv"


def spec_of(model):
    return yaml.safe_load((ROOT / "spec" / f"{model}.yaml").read_text("utf-8"))


def values(setting):
    return setting.get("range") or setting.get("choices") or setting.get("switch")


def cells(row, settings):
    """A row of a spec as Dell would print it."""
    size = 1 if "writes" in row else {"check-password": 4, "change-password": 8}.get(row.get("does"), 0)
    listed, value, comment = values(settings.get(row.get("reads") or row.get("writes"), {})), "", ""
    if isinstance(listed, dict):
        named = sorted((byte, name) for name, byte in listed.items() if byte is not None)
        comment = "<br/>".join(f"{byte:#04x}: {name.title()}" for byte, name in named)
    elif listed and listed[1] < 256:
        span = f"{listed[0] % 256:#04x}~{listed[1]:#04x}"
        value, comment = span if size else "", f"Range ({span})"
    sizes, crc, code = (f"{5 + size:#06x}", f"{1 + size:#06x}"), f"{row['crc']:#06x}", f"{row['code']:#04x}"
    return [row["label"], "0xefbe", "0x10", sizes[0], crc, "0x1111", sizes[1], code, value, comment]


def typeset(path, rows, valign="MIDDLE", repeats=True, padding=3, splits=False, name_width=70, title="Commands"):
    def furniture(canvas, document):
        canvas.setFont("Helvetica", 7)
        canvas.drawString(70, 565, "X200 RS232 Protocol Document")
        canvas.drawString(660, 30, f"Page {document.page} of the table")

    system_program("pdftotext")
    style = ParagraphStyle("cell", fontSize=8, leading=9.5, alignment=1)
    table = Table(
        [[Paragraph(cell, style) for cell in row] for row in [HEADINGS, *rows]],
        colWidths=[name_width, *[56] * 7, 62, 150],
        repeatRows=int(repeats),
        splitByRow=not splits,
        splitInRow=splits,
        style=[
            ("GRID", (0, 0), (-1, -1), 0.5, "black"),
            ("VALIGN", (0, 0), (-1, -1), valign),
            *((side, (0, 0), (-1, -1), padding) for side in ("TOPPADDING", "BOTTOMPADDING")),
        ],
    )
    note = Paragraph("Note 2: Wait for 5 seconds after power on. A reply of 0x00 means that the command has run.")
    pages = SimpleDocTemplate(str(path), pagesize=landscape(A4))
    pages.build([Paragraph(title), table, note], onFirstPage=furniture, onLaterPages=furniture)
    return path


LAYOUTS = {
    "centred": {},
    "tight": {"padding": 0.5, "name_width": 130},
    "after an example": {"title": "Example (Power On): 0xefbe 0x10 0x0005 0xffc6 0x1111 0x0001 0x01"},
    "headed once": {"repeats": False},
    "level at the top": {"valign": "TOP"},
    "rows cut by the page": {"splits": True},
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("model", ["4210x", "7700fullhd"])
def test_every_row_of_a_pdf_arrives_with_its_name_and_its_comment(model, layout, tmp_path):
    spec, result = spec_of(model), tmp_path / "x200.yaml"
    # No model has these values, so they can only come from the right cells.
    spec["settings"]["brightness"]["range"] = [3, 77]
    spec["settings"]["language"]["choices"] = {f"tongue-{chr(97 + at)}": at + 1 for at in range(17)}
    pdf = typeset(tmp_path / "table.pdf", [cells(row, spec["settings"]) for row in spec["commands"]], **LAYOUTS[layout])
    run("spec", "import", pdf, "--id", "x200", "--output", result)

    text = result.read_text("utf-8")
    imported = yaml.safe_load(text)
    facts = [[(row["code"], row["crc"], row["name"]) for row in it["commands"]] for it in (imported, spec)]
    assert facts[0] == facts[1]
    entries = text.split("\n  - ")
    doubted = [entry for entry in entries if "may be another row's" in entry or "over the page" in entry]
    assert len(doubted) <= (8 if layout == "rows cut by the page" else 0)
    for name in {row.get("reads") or row.get("writes") for row in spec["commands"]} - {None}:
        is_marked = any(f"reads: {name}" in entry or f"writes: {name}" in entry for entry in doubted)
        assert is_marked or values(imported["settings"][name]) == values(spec["settings"][name]), name


def test_the_title_of_a_section_takes_no_rows_name(tmp_path):
    spec = spec_of("2400mp")["commands"]
    rows = [cells(row, {}) for row in spec]
    rows.insert(9, ["Inputs", *[""] * 9])
    imported = yaml.safe_load(out("spec", "import", typeset(tmp_path / "table.pdf", rows), "--id", "x"))
    assert [row["name"] for row in imported["commands"]] == [row["name"] for row in spec]


def test_a_pdf_that_cannot_be_read_says_why_and_writes_nothing(tmp_path):
    rows = [cells(row, {}) for row in spec_of("2400mp")["commands"]]
    rows[3][4], rows[5][4] = "0x3fz5", "N/A"
    damaged, cut, result = typeset(tmp_path / "damaged.pdf", rows), tmp_path / "cut.pdf", tmp_path / "x.yaml"
    cut.write_bytes(damaged.read_bytes()[:300])
    for pdf, env, status, cause in [
        (damaged, {}, 1, "page 1: the numbers of this row cannot be read: Down"),
        (damaged, {}, 1, "page 1: the numbers of this row cannot be read: Right"),
        (cut, {}, 1, "pdftotext cannot read it"),
        (damaged, {"PATH": str(tmp_path)}, 2, "poppler-utils"),
    ]:
        assert cause in run("spec", "import", pdf, "--id", "x", "--output", result, env=env, status=status).stderr
        assert sorted(tmp_path.iterdir()) == [cut, damaged]


def test_output_overwrites_nothing(tmp_path):
    (tmp_path / "x.yaml").write_text("mine")
    assert "exists already" in run("spec", "import", TSV, "--id", "x", "--output", tmp_path / "x.yaml", status=2).stderr
    assert (tmp_path / "x.yaml").read_text() == "mine"


def test_the_built_in_specs_are_strictly_right_and_a_fresh_import_is_not(tmp_path):
    run("spec", "check", "--strict")
    run("spec", "import", TSV, "--id", "x200", "--output", tmp_path / "x200.yaml")
    assert ": ok: " in out("spec", "check", tmp_path / "x200.yaml")
    assert "a guess is not reviewed" in out("spec", "check", "--strict", tmp_path / "x200.yaml", status=1)


def test_diff_shows_rows_and_values(tmp_path):
    changed = tmp_path / "changed.yaml"
    text = INVENTED.read_text().replace("[0, 30]", "[0, 40]").replace("quiet: 0x01", "quiet: 0x03")
    changed.write_text(text.replace("name: menu, code: 0x02, crc: 0xbfc7", "name: up, code: 0x03, crc: 0x7e07"))
    assert [list(found.values()) for found in json.loads(out("--json", "spec", "diff", INVENTED, changed))] == [
        ["row", "0x02 menu", None, "no role", None],
        ["row", "0x03 up", None, None, "no role"],
        ["setting", "volume", "values", "0 to 30", "0 to 40"],
        ["setting", "fan-speed", "value quiet", "0x01", "0x03"],
    ]
    assert "setting volume\n- values: 0 to 30\n+ values: 0 to 40\n" in out("spec", "diff", INVENTED, changed)
    assert "the same rows" in out("spec", "diff", "4210X", ROOT / "spec" / "4210x.yaml")
    assert "cannot read" in run("spec", "diff", "s500", "none.yaml", status=2).stderr


def test_a_read_of_two_bytes_whose_write_has_one(device, tmp_path):
    spec = tmp_path / "x2.yaml"
    spec.write_text("format: 1\nid: x2\nextends: s500\nsettings:\n  volume: { width: 2, write-width: 1 }\n")
    unit = device({VOLUME_12: "00", VOLUME: "00 4f 0c 00"})
    run("--spec", spec, "--port", unit.port, "set", "volume", 12)
    assert out("--spec", spec, "--port", unit.port, "get", "volume") == "12"
    assert unit.frames == [VOLUME_12, VOLUME, VOLUME]
    assert out("--spec", spec, "encode", "volume-write", 12) == VOLUME_12
    assert "volume-write 12" in out("--spec", spec, "decode", VOLUME_12)


def test_a_range_with_a_step_takes_only_its_own_numbers(tmp_path):
    spec = tmp_path / "x2.yaml"
    text = "format: 1\nid: x2\nextends: s500\nsettings:\n  brightness: { range: [0, 100], step: 5, initial: 50 }\n"
    spec.write_text(text)
    unit = ("--spec", spec, "--port", "emulator")
    assert "0 to 100 in steps of 5" in run(*unit, "set", "brightness", 52, status=2).stderr
    assert out(*unit, "adjust", "brightness", 2) == "60"
    assert [row["step"] for row in json.loads(out(*unit, "--json", "settings")) if row["name"] == "brightness"] == [5]
    for step, message in [(3, "steps of 3 do not lead from 0 to 100"), (0, "steps of 0"), (20, "`50` is not one of")]:
        spec.write_text(text.replace("step: 5", f"step: {step}"))
        assert message in out("spec", "check", spec, status=1)


def test_a_reset_of_the_lamp_hours_is_imported_as_irreversible_and_guarded(tmp_path):
    spec, table = tmp_path / "x2.yaml", tmp_path / "table.tsv"
    table.write_text("Power On\t0xffc6\t0x01\nPower Off\t0x3e0c\t0x18\nLamp Hour Reset\t0xffeb\t0x6d\n")
    run("spec", "import", table, "--id", "x2", "--output", spec)
    assert "does: irreversible" in spec.read_text()
    unit = ("--spec", spec, "--port", "emulator")
    for words in [("send", "lamp-hour-reset"), ("raw", "6d")]:
        assert "cannot be undone" in run(*unit, *words, status=2).stderr
        run(*unit, "--yes", *words)


def test_diff_keeps_errata_from_burying_the_values(tmp_path):
    changed = tmp_path / "changed.yaml"
    text = (
        (ROOT / "spec" / "4210x.yaml").read_text().replace("two digits swapped", "a slip").replace("[0, 20]", "[0, 9]")
    )
    changed.write_text(
        text.replace('label: "Up" }', 'label: "Up", errata: { size: "6" } }').replace("initial: 10", "initial: 5", 1)
    )
    shown = out("spec", "diff", "4210x", changed)
    assert "row " not in shown and "setting volume" in shown and shown.endswith(f"Errata only in {changed}: 0x03")
