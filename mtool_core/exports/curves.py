"""Curves as CSV and JSON: the same text in the app and on the command line."""

from mtool_core.analysis.results import Result
from mtool_core.base.notices import Notice, message_lists
from mtool_core.exports.outputs import Record, csv_by_sex, json_by_sex
from mtool_core.schedules.curves import Curve
from mtool_core.schedules.over_time import YearByAge, varies, year_by_age
from mtool_core.schedules.survivorship import survivorship
from mtool_core.tables.io.writing import rows_of


def matrix_of(result: Result) -> YearByAge:
    """Return M (1/yr) by year and age: the chosen curve, plus any predation and episodic events."""
    return year_by_age(result.schedule, result.curve_choices)


def curve_warnings(result: Result) -> list[Notice]:
    """Return the messages on the curve and, for M at age, those on the survival that it implies."""
    schedule = result.schedule
    warnings = list(schedule.warnings)
    if schedule.axis == "age":
        warnings += survivorship(schedule).warnings
    return warnings


def curve_csv(results: list[Result]) -> str:
    """Return the curves of M (1/yr) as CSV, with a row for each sex and each age or length."""
    return csv_by_sex(results, lambda result: rows_of(result.schedule.columns()))


def matrix_csv(results: list[Result]) -> str:
    """Return M (1/yr) as CSV, with a row for each sex and year, and a column for each age."""
    return csv_by_sex(results, lambda result: rows_of(matrix_of(result).columns()))


def curve_json(results: list[Result]) -> str:
    """Return the curves of M (1/yr) as JSON, with their models and messages, and M by year if it varies."""
    return json_by_sex(results, _schedule_record)


def _schedule_record(result: Result) -> Record:
    schedule = result.schedule
    warnings = curve_warnings(result)
    record: Record = {"model": schedule.main.id, "axis": schedule.axis}
    if schedule.axis == "age":
        record["timing"] = result.curve_choices.timing
        record["step"] = schedule.step
        record["alive_at_tmax"] = survivorship(schedule).at_tmax
        if varies(result.curve_choices):
            matrix = matrix_of(result)
            record["by_year"] = rows_of(matrix.columns())
            warnings += matrix.warnings
    record["curve"] = rows_of(schedule.columns())
    record["models"] = [_model_record(curve) for curve in schedule.curves]
    record["skipped"] = [{"id": model_id, "reason": reason} for model_id, reason in schedule.skipped.items()]
    return record | message_lists(warnings)


def _model_record(curve: Curve) -> Record:
    return {
        "id": curve.id,
        "name": curve.name,
        "target_m": curve.target,
        "scaled": str(curve.anchor) if curve.anchor else None,
        "parameters": curve.parameters,
        "min_length": curve.min_length,
    }
