from pathlib import Path

ROOT = Path(__file__).parent.parent
LONGEST_LINE = 140


def test_no_line_of_a_template_is_too_long():
    """Wrap at 120 where you can. `{{-`, `-}}`, `{%-` and `-%}` break a line without adding a space."""
    templates = [path for top in ("tracker", "reports") for path in (ROOT / top).rglob("*.html")]
    too_long = [
        f"{path.relative_to(ROOT)}:{number}"
        for path in templates
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if len(line) > LONGEST_LINE
    ]
    assert templates
    assert too_long == []
