import re
from pathlib import Path

import click

from tracker.cli import main
from tracker.core.config import Config

ROOT = Path(__file__).parent.parent
COMMANDS = (ROOT / "docs" / "commands.md").read_text()


def commands(group, prefix=""):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def test_every_command_and_option_is_documented():
    for name, command in commands(main):
        (row,) = [
            line for line in COMMANDS.partition("## JSON")[0].splitlines() if re.match(rf"\| `{name}\b", line)
        ]
        options = {each.opts[0] for each in command.params if isinstance(each, click.Option)} - {"--json"}
        assert {option for option in options if option not in row} == set(), name


def test_every_setting_is_documented():
    assert [name for name in Config.model_fields if f"`SLEWTRACK_{name.upper()}`" not in COMMANDS] == []


def test_every_link_leads_somewhere_and_every_page_is_listed():
    pages = sorted((ROOT / "docs").glob("*.md"))
    for page in ROOT / "README.md", *pages:
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
    assert [page.name for page in pages if f"docs/{page.name}" not in (ROOT / "README.md").read_text()] == []
