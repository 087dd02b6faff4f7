"""Priors for M: pooled, mixture, inverse-variance and calibrated.

| Module             | Job                                                                         |
| ------------------ | --------------------------------------------------------------------------- |
| `choices`, `named` | What the user can choose, and the sets of choices that have a name          |
| `rules`            | The fixed numbers that are not choices                                      |
| `pooled`           | The recommended prior, with all its equations                               |
| `weighting`        | The weights of the mixture and of the inverse-variance prior                |
| `calibrated`       | The regression on direct estimates of M. `taxonomy` finds related species   |
| `combination`      | The prior by any of these methods, for many stocks at once                  |
| `distributions`    | Densities, quantiles and moments                                            |
| `prior`            | The prior of one stock, as the user receives it                             |
| `caveats`          | What a prior rests on, and what speaks against it                           |
| `choice_messages`  | Messages on choices that have no effect, or that make a prior too narrow    |
| `no_prior`         | Why a stock has no prior                                                    |
"""
