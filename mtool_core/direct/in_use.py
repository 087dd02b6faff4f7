"""The record that describes a method with the user's data."""

from mtool_core.base.errors import InputError
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.records import RECORDS, Method


def described_as(method: str, choices: DirectChoices) -> str:
    """Return the id of the method that is really fitted. Telemetry in which no fish is found dead is fitted as sightings."""
    if method != "telemetry" or not choices.telemetry_table:
        return method
    from mtool_core.direct.telemetry import has_only_sightings
    from mtool_core.tables.samples.kinds import TELEMETRY
    from mtool_core.tables.samples.stored import read_stored

    try:
        return "sightings" if has_only_sightings(read_stored(choices.telemetry_table, TELEMETRY)) else method
    except InputError:
        return method  # the fit reports this error


def record_in_use(method: str, choices: DirectChoices) -> Method:
    """Return the record that gives the quantity, the model error, the assumptions and the sources of this fit."""
    return RECORDS[described_as(method, choices)]
