"""Rows and sentences that the app, the report and the command line share."""
