"""The paper's results: what they are, how the preset is fitted to some, and how all come out."""
