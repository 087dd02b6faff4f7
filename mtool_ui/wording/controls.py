"""What the controls of the app are called."""

from mtool_core.analysis.record import SETTINGS
from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.inputs.life_history import INPUTS

WHERE = "Read only the rows where"
BY = "A result for each"
READ_AS = "Read it as"


def field_name(key: str) -> str:
    """A setting's field, such as `weights.then_nls`, as its control is called."""
    name, _, part = key.partition(".")
    if part in INPUTS:
        part = INPUTS[part].term
    if part in CATALOGUE:
        part = CATALOGUE[part].name
    else:
        part = FAMILIES.get(part, part.replace("_", " "))
    return ", ".join(filter(None, [SETTINGS[name].label, part]))
