// Lock the run until this transaction ends. An earlier attempt may still be committing.
MATCH (run:Run {emograph: $key})
SET run.step = run.step
