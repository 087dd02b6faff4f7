"""`mtool fit`."""

import pandas as pd

from mtool_core.specimens.examples import simulated


def test_the_column_of_groups_is_shown_only_if_there_are_groups(mtool, tmp_path):
    """With --by the first rows are of all the fish, and so have no group. Their values must stay under "Value"."""
    fish = pd.DataFrame(simulated())
    fish["area"] = ["north" if row % 2 else "south" for row in range(len(fish))]
    fish.to_csv(file := tmp_path / "fish.csv", index=False)

    def headings(*options):
        return mtool("fit", file, *options).stdout.splitlines()[0].split()

    assert headings() == ["Input", "Value", "SE", "Fish"]
    assert headings("--by", "area") == ["Input", "Of", "Value", "SE", "Fish"]
