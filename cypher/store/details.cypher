// What `show` adds to a run's own properties.
MATCH (r:Run {emograph: $key})
CALL (r) {
  WITH r WHERE r.summarised IS NULL
  MATCH (p:Post {emograph: $key})
  RETURN CASE WHEN count(p.charge) > 0 THEN sum(p.charge) END AS charge
}
CALL (r) {
  WITH r WHERE r.kind = 'simulation'
  MATCH (:User {emograph: $key})-[w:WROTE]->()
  WHERE w.arousal = 1.0 AND w.id < $actions
  RETURN count(*) AS clipped
}
RETURN coalesce(r.charge, charge) AS charge, clipped
