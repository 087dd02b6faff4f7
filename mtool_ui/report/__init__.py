"""The report: one HTML file that needs no network."""

from mtool_ui.report.document import Part, Section, bibtex, report

__all__ = ["Part", "Section", "bibtex", "report"]
