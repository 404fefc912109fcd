// Take a run's name and its writer away, as the first step of deleting it.
MATCH (r:Run {emograph: $key})
SET r.pending = coalesce(r.name, r.pending), r.status = 'deleting'
REMOVE r.name, r.writer
