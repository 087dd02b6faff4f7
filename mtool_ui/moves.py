"""The modules of mtool 0.1.0 that have moved, and where their names are now. The old paths still import."""

MOVES = {
    "html_table": ["wording.html_table"],
    "report_text": ["report.text"],
    "rows": ["wording.rows"],
}
