"""How the results of `compare`, `sweep` and `sensitivity` are told: sentences, tables, pages."""
