import pytest


@pytest.mark.parametrize(("options", "slots"), [("", 2), ("--max-campaigns 3", 3)])
def test_the_model_is_saved_with_as_many_campaigns_as_asked(run, files, options, slots):
    ran = run(f"export plant.json -o model.lp {options}")
    assert (ran.status, ran.out, ran.err) == (0, "", "Saved the model to model.lp\n")
    starts = {word for word in (files / "model.lp").read_text().split() if word.startswith("start.")}
    assert starts == {f"start.make.{number + 1}" for number in range(slots)}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plant.json", "-o/--output"),
        ("plant.json -o model.txt", "model.txt: the name of a model file must end in .mps or .lp"),
        ("plant.json -o nowhere/model.mps", "its folder does not exist"),
        ("plant.json -o model.mps --max-campaigns 0", "--max-campaigns: must be a whole number"),
        ("example:ti-2a -o model.mps", "too large for the exact model"),
    ],
)
def test_bad_input(run, files, line, words):
    ran = run(f"export {line}")
    assert (ran.status, list(files.glob("model.*"))) == (2, [])
    assert words in ran.err
