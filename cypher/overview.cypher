// The size, time span and mean emotion of a run.
// Rows without an author count as actions. A log has these figures ready; other runs are counted.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
CALL (r) {
  WITH r WHERE r.summarised
  RETURN r.users AS users, r.posts AS posts, r.actions + coalesce(r.unattributed, 0) AS actions,
         r.first AS first, r.last AS last, r.valence AS valence, r.arousal AS arousal
  UNION ALL
  WITH CASE WHEN r.summarised IS NULL THEN r.emograph END AS key  // null skips the search
  MATCH (u:User {emograph: key})-[w:WROTE]->(p:Post {emograph: key})
  RETURN count(DISTINCT u) AS users, count(DISTINCT p) AS posts, count(w) AS actions,
         min(w.at) AS first, max(w.at) AS last,
         avg(w.valence) AS valence, avg(w.arousal) AS arousal
}
WITH * WHERE actions > 0
RETURN users, posts, actions, first, last, valence, arousal,
       r.unattributed AS unattributed, r.simulated AS simulated, r.origin AS past_ends
