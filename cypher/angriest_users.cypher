// The users whose actions have the lowest mean valence.
WITH 'demo' AS run,    // the run's name
     5 AS min_actions  // leave out users with fewer actions of known valence
MATCH (r:Run {name: run})
CALL (r) {
  WITH r WHERE r.summarised  // a log has these figures ready
  MATCH (u:User {emograph: r.emograph})
  WHERE u.scored IS NOT NULL
  RETURN u, u.scored AS actions, u.mean_valence AS valence, u.mean_arousal AS arousal
  UNION ALL
  WITH r WHERE r.summarised IS NULL
  MATCH (u:User {emograph: r.emograph})-[w:WROTE]->(:Post {emograph: r.emograph})
  RETURN u, count(w.valence) AS actions, avg(w.valence) AS valence, avg(w.arousal) AS arousal
}
WITH * WHERE actions >= min_actions AND valence IS NOT NULL
RETURN u.name AS user, actions, valence, arousal, u.simulated AS is_simulated
ORDER BY valence, u.id
LIMIT 20
