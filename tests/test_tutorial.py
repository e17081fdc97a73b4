"""The commands of the tutorial and of the page on figures, as they are printed."""

import re
import shlex
from pathlib import Path

import pytest
from browser import CHROMIUM, Browser
from support import ROOT

from symepi.cli import main


def follow(page, capsys):
    """Do what a page says, in the present folder: YAML goes on the end of the spec, and text must be in the output."""
    output, commands = "", 0
    for kind, body in re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL):
        if kind == "yaml":
            with open("isolation.yaml", "a", encoding="utf-8") as spec:
                spec.write(body)
        for line in body.splitlines() if kind == "text" else ():
            assert line in output
        for line in body.splitlines() if kind == "sh" else ():
            program, *words = shlex.split(line, comments=True)
            assert (program, main(words)) == ("symepi", int(line.endswith("# exits with 1"))), line
            output, errors = capsys.readouterr()
            assert "warning" not in errors, line
            for name in re.findall(r"(?:-o|--bands) (\S+)", line):
                assert Path(name).stat().st_size > 500, line
            commands += 1
    return commands


def test_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert follow("tutorial.md", capsys) > 8
    if CHROMIUM is None:
        pytest.skip("the commands ran, but Chromium is not installed to open the report")
    browser, report = Browser(tmp_path), tmp_path / "report.html"
    try:
        browser.open(report)
        browser.type("[aria-label='p, as a number']", "0.798")
        assert browser.element("#r0", "textContent") == "1"
        assert browser.evaluate("[...document.images].filter((image) => image.naturalWidth).length") >= 7
        verdicts = browser.evaluate("[...document.querySelectorAll('.proved, .refuted')].map((cell) => cell.innerText)")
        assert verdicts == ["proved"] * 10 + ["refuted"]
        assert (browser.complaints, browser.requests) == ([], [report.as_uri()])
    finally:
        browser.close()


def test_each_documented_figure(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert follow("figures.md", capsys) > 8
