// Change a run's own properties, unless another writer has taken it over. Null removes one.
MATCH (r:Run {emograph: $key})
SET r.step = r.step  // locks the node before it is read
WITH r
WHERE r.writer = $writer
SET r += $properties
RETURN r.step AS step
