"""Example stocks with published inputs."""

from dataclasses import dataclass
from typing import Any

from mtool_core.base.parsing import exact
from mtool_core.base.references import cite


@dataclass(frozen=True)
class Example:
    """A stock whose inputs were published.

    Attributes
    ----------
    name : str
        The stock's common name.
    source : str
        The key of the paper in references.toml.
    inputs : dict
        The value of each input, in mtool's units. They can be passed as keywords: `prior(**example.inputs)`.
    """

    name: str
    source: str
    inputs: dict[str, Any]

    @property
    def fields(self) -> dict[str, str]:
        """The example as the fields of an analysis, with a note that gives its source."""
        values = {name: exact(value) for name, value in self.inputs.items()}
        return {"name": self.name, **values, "notes.stock": f"Inputs from {cite(self.source)}."}


EXAMPLES = {
    "gopher": Example(
        "Gopher rockfish",
        "cope_2022",
        {"tmax": 28, "linf": 30.6, "k": 0.1, "t0": -2.89, "tm": 9, "temperature": 10, "wet_weight": 500},
    ),
    # The paper prints k as 0.65, evidently for 0.065.
    "yelloweye": Example(
        "Yelloweye rockfish",
        "cope_2022",
        {
            "tmax": 123,
            "linf": 64.1,
            "k": 0.065,
            "t0": -1.22,
            "tm": 15.5,
            "temperature": 7,
            "wet_weight": 5000,
        },
    ),
    "amberjack": Example(
        "Greater amberjack", "lorenzen_2022", {"tmax": 20, "linf": 120, "k": 0.284, "t0": -0.786}
    ),
    "seabream": Example(
        "Axillary seabream",
        "silva_2021",
        {
            "tmax": 9,
            "linf": 28.02,
            "k": 0.383,
            "t0": -0.81,
            "lm": 16,
            "winf": 424,
            "temperature": 16,
            "lw_a": 0.0158,
            "lw_b": 3.06,
        },
    ),
}
