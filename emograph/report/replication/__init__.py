"""The page of a replication: the verdicts, and our versions of the paper's figures."""
