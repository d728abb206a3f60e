"""What the analysis stores as text is quoted in reports, in whatever units they have."""

import ast
import re
from pathlib import Path

import vibgui

SOURCE = Path(vibgui.__file__).parent
REFUSALS = ("InputError", "AmbiguousInput", "require_memory")


def sentences():
    """Every text of the analysis but docstrings and refusals, with its placeholders as they are written."""
    for file in [*sorted((SOURCE / "analysis").rglob("*.py")), SOURCE / "dsp" / "velocity.py"]:
        nodes = [ast.parse(file.read_text("utf-8"))]
        while nodes:
            node = nodes.pop()
            is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
            is_refusal = isinstance(node, ast.Call) and getattr(node.func, "id", "").endswith(REFUSALS)
            if isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str)):
                yield file.name, ast.unparse(node)
            elif not (is_docstring or is_refusal):
                nodes += ast.iter_child_nodes(node)


def test_only_sample_rates_and_the_mains_are_stored_in_hertz():
    found = [
        (name, value) for name, text in sentences() for value in re.findall(r"(\{[^{}]*\}|\d) (?:k?Hz|mm/s)", text)
    ]
    assert len(found) > 10
    others = {name for name, value in found if not re.search("rate_hz|mains_hz|supply_hz", value)}
    # The rate that is needed, the mains' hum, the least rate of a velocity, and the refusal of a flag's value.
    assert others == {"detectability.py", "troubles.py", "velocity.py", "user_starts.py"}
    assert sum(name in others for name, _ in found) == 6


def test_no_stored_sentence_tells_its_reader_to_work_the_program():
    orders = r"(?:['.;:,] ?|\bor )(?:Enter|Analyse|Mark|Add|Set|Choose|Press|Click|mark|add|analyse|enter) (?!\{)"
    told = {name for name, text in sentences() if re.search(orders, text)}
    assert told == {"extraction.py"}  # of a record that does not fit in memory
