"""The manual's and the docstrings' examples run as shown, and its links lead somewhere."""

import doctest
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import envyless
from envyless.cli.app import run

ROOT = Path(__file__).resolve().parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text()
    for pattern in ("*.md", "examples/README.md", "docs/*.md")
    for path in sorted(ROOT.glob(pattern))
}
PACKAGE = Path(envyless.__file__).parent
WITH_EXAMPLES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text()
]
LOOSELY = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
# A command on the example or on its saved work, and the output that a console block shows under it.
COMMAND = re.compile(
    r"^(\$ )?envyless (\w+ (?:examples/|\w+\.envyless)[^\n]*)\n(?(1)(.*?)^```)", re.M | re.S
)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstrings(module):
    failed, attempted = doctest.testmod(import_module(module))
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if "```pycon" in text])
def test_python_examples(page):
    source = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGES[page], re.DOTALL))
    source = re.sub(r"\n\n(?!>>>)", "\n<BLANKLINE>\n", source)
    examples = doctest.DocTestParser().get_doctest(source, {}, page, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=LOOSELY).run(examples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if COMMAND.search(text)])
def test_commands(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    for _, command, shown in COMMAND.findall(PAGES[page]):
        assert run(command.split()) == 0, command
        printed = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(shown or "...", printed, LOOSELY), printed


@pytest.mark.parametrize("page", ["docs/coordinator.md", "docs/rounds.md"])
def test_the_tutorials_show_the_files_as_they_are(page):
    shown = re.findall(r"`(examples/\S+)`\n\n```csv\n(.*?)```", PAGES[page], re.S)
    assert shown
    assert shown == [(file, (ROOT / file).read_text()) for file, _ in shown]


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
