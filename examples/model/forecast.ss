# An invented model. mtool copies this file into each run, and does not read it.
999
