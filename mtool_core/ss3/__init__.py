"""Stock Synthesis 3.30 models: finding their files, reading their values, and editing them in place.

The layout of the files and the meaning of each value follow the source code of Stock Synthesis, versions 3.30.24.2
and 3.30.25. The program is described by Methot & Wetzel (2013).

| Module         | Job                                                            |
| -------------- | -------------------------------------------------------------- |
| `folder`       | List and open the files of a folder, a zip or a set of uploads |
| `files`        | Find the starter, data and control files                       |
| `stream`       | Read one value after another, without the comments             |
| `data`         | Read the model's dimensions from the data file                 |
| `control`      | Read the settings and parameter lines from the control file    |
| `offsets`      | Turn the males' offsets into ordinary values                   |
| `life_history` | Convert growth, maturity and weight to mtool's inputs          |
| `mortality`    | Work out M, and M at age, for each natM_type                   |
| `report`       | Read the likelihoods and parameters of a Report.sso            |
| `fit`          | Find the fitted values, and check that they are current        |
| `profile`      | Read a likelihood profile over M from a set of reports         |
| `model`        | Put these together as an `Ss3Model`, with its messages         |
| `remarks`      | Word the warnings and notes about a model                      |
| `editing`      | Change some values of a file, and keep every other byte        |
| `starter`      | Edit a starter file                                            |
| `later_rows`   | Find the lines that make a parameter vary in time              |
| `fixing`       | Fix M in a control file                                        |
| `run_folder`   | Gather the files for a run at a fixed M                        |
"""
