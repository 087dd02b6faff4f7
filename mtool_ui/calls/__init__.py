"""Calls from another program: the library's keywords come in as JSON, and the result goes out as JSON.

`mtool call` is the command for this, and the R package in r/ is its main user.
"""
