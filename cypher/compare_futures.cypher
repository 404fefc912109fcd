// The simulated futures of two forecasts of the same past, such as a what-if stores.
// Each is one future of many, so a small difference may be chance; `emograph what-if` tells.
WITH 'demo' AS run,  // the run's name
     null AS other   // the other forecast; null is a what-if's own, or any of the same past
MATCH (one:Run {name: run})
MATCH (two:Run {start: one.start, origin: one.origin})
WHERE two.emograph <> one.emograph AND two.name = coalesce(other, two.name)
  AND two.actions - two.simulated = one.actions - one.simulated
WITH one, two
// A what-if stores the future without a measure as NAME-base, and the others as NAME, NAME-2, ...
ORDER BY two.name ENDS WITH '-base' AND one.name STARTS WITH replace(two.name, '-base', '') DESC,
         two.name + '-base' = one.name DESC, two.name
LIMIT 1
UNWIND [one, two] AS r
CALL (r) {
  MATCH (u:User {emograph: r.emograph}) WHERE u.latest >= r.origin
  MATCH (u)-[w:WROTE {simulated: true}]->(p)
  WITH u, w, p, w.valence < 0 AND w.valence <= -r.neutral_band AS negative
  RETURN count(w) AS actions, count(DISTINCT u) AS users,
         count(DISTINCT CASE WHEN u.simulated THEN u END) AS new_users,
         count(DISTINCT CASE WHEN p.simulated THEN p END) AS new_posts,
         avg(toInteger(negative)) AS negative_share, avg(w.valence) AS valence,
         count(w.hidden) AS hidden
}
RETURN r.name AS run, r.about AS scenario, actions, users, new_users, new_posts,
       negative_share, valence, hidden
ORDER BY r = one DESC
