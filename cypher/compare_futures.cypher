// The simulated futures of two forecasts of the same past, such as a what-if stores.
// Each is one future of many, so a small difference may be chance; `emograph what-if` tells.
WITH 'demo' AS run,  // the run's name
     null AS other   // the other forecast; null picks one of the same past
MATCH (one:Run {name: run})
MATCH (two:Run {start: one.start, origin: one.origin})
WHERE two.emograph <> one.emograph AND two.name = coalesce(other, two.name)
  AND two.actions - two.simulated = one.actions - one.simulated
WITH one, two
ORDER BY coalesce(two.about, '') = coalesce(one.about, ''),
         two.name STARTS WITH one.name OR one.name STARTS WITH two.name DESC, two.name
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
