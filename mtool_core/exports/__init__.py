"""Results as files: JSON, CSV and those of assessment programs.

`targets` lists the formats, and names the function that writes each one. That function's docstring says which number
goes where. Every such function takes the same two arguments:

- `results`: one `Result`, or the females' and then the males';
- `warnings`: a list, to which the function adds its messages.

Where these modules speak of "the prior", they mean `Result.final`. That is the posterior if data update the prior.
M is per year in every file.
"""
