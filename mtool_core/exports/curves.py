"""Curves as CSV and JSON: the same text in the app and on the command line."""

from mtool_core.analysis.results import Result
from mtool_core.base.notices import Notice, message_lists
from mtool_core.exports.outputs import Record, csv_by_sex, json_by_sex
from mtool_core.schedules.curves import Curve
from mtool_core.schedules.over_time import YearByAge, varies, year_by_age
from mtool_core.schedules.survivorship import survivorship
from mtool_core.tables.io.writing import rows_of


def matrix_of(result: Result) -> YearByAge:
    return year_by_age(result.schedule, result.curve_choices)


def curve_warnings(result: Result) -> list[Notice]:
    """The schedule's warnings, and those on the survival that it implies."""
    schedule = result.schedule
    return schedule.warnings + (survivorship(schedule).warnings if schedule.axis == "age" else [])


def curve_csv(results: list[Result]) -> str:
    return csv_by_sex(results, lambda result: rows_of(result.schedule.columns()))


def matrix_csv(results: list[Result]) -> str:
    return csv_by_sex(results, lambda result: rows_of(matrix_of(result).columns()))


def curve_json(results: list[Result]) -> str:
    return json_by_sex(results, _document)


def _model(curve: Curve) -> Record:
    scaled = str(curve.anchor) if curve.anchor else None
    return {
        "id": curve.id,
        "name": curve.name,
        "target_m": curve.target,
        "scaled": scaled,
        "parameters": curve.parameters,
        "min_length": curve.min_length,
    }


def _document(result: Result) -> Record:
    schedule, warnings = result.schedule, curve_warnings(result)
    document: Record = {"model": schedule.main.id, "axis": schedule.axis}
    if schedule.axis == "age":
        document |= {"timing": result.curve_choices.timing, "step": schedule.step}
        document["alive_at_tmax"] = survivorship(schedule).at_tmax
        if varies(result.curve_choices):
            matrix = matrix_of(result)
            document["by_year"] = rows_of(matrix.columns())
            warnings += matrix.warnings
    return document | {
        "curve": rows_of(schedule.columns()),
        "models": [_model(curve) for curve in schedule.curves],
        "skipped": [{"id": key, "reason": reason} for key, reason in schedule.skipped.items()],
        **message_lists(warnings),
    }
