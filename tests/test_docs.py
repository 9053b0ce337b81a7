import re
from pathlib import Path


def test_the_python_examples_run(capsys, tmp_path, monkeypatch):
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["evaluation"].feasible
    assert "synthesis" in capsys.readouterr().out
