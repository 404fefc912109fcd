// Change a run's own properties, unless another writer has taken it over. Null removes one.
MATCH (r:Run {emograph: $key})
SET r.step = r.step  // locks the node before it is read
WITH r
// Or an earlier attempt removed the writer, and its reply was lost.
WHERE r.writer = $writer OR (r.writer IS NULL AND 'writer' IN keys($properties))
SET r += $properties
RETURN r.step AS step
