"""Scoring and refitting on direct estimates of M, which were measured in a stock and not predicted.

| Module                          | Job                                                              |
| ------------------------------- | ---------------------------------------------------------------- |
| `observations`                  | Reading direct estimates, with their stocks' inputs              |
| `scoring`                       | The error and coverage of estimators and priors                  |
| `validation`                    | Those scores for one taxon, or for a user's table                |
| `refitting`                     | Published regressions, fitted again                              |
| `mixed_model`, `calibration`    | Fitting the calibrated prior, and the scores that mtool ships    |
| `named_scores`, `animal_scores` | The shipped scores of the named priors, and for other animals    |
"""
