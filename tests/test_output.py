import json
import math

import pytest

from vied.cli.output import print_json


@pytest.mark.parametrize(("rows", "indented"), [(2, True), (50_000, False)])
def test_a_report_is_the_same_json_at_any_size(capsys, rows, indented):
    print_json({"rows": [{"name": "Süd\x9b", "value": math.nan}] * rows})
    text = capsys.readouterr().out
    assert json.loads(text) == {"rows": [{"name": "Süd\x9b", "value": None}] * rows}
    assert text.isascii()
    assert ("\n  " in text) == indented
