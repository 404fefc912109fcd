// One row if any action of the run has a valence.
MATCH (p:Post {emograph: $key})
WHERE p.charge IS NOT NULL
RETURN true AS found LIMIT 1
