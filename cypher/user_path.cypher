// One user's emotional path: arousal and valence at each action.
WITH 'demo' AS run,  // the run's name
     null AS user    // a user's name; null is the busiest
MATCH (r:Run {name: run})
WITH r, coalesce(user, r.busiest_user) AS wanted
CALL (r, wanted) {
  MATCH (u:User {emograph: r.emograph, name: wanted})
  USING INDEX u:User(emograph, name)
  RETURN u
  UNION ALL
  // Only a log has noted its busiest. A null key skips this search; a WHERE would come too late.
  MATCH (u:User {emograph: CASE WHEN wanted IS NULL THEN r.emograph END})
  RETURN u ORDER BY u.actions DESC, u.id LIMIT 1
}
MATCH (u)-[w:WROTE]->(p) WHERE p.emograph = r.emograph
RETURN u.name AS user, w.at AS at, p.name AS post, w.kind AS kind,
       w.arousal AS arousal, w.valence AS valence,
       coalesce(p.title, p.keywords) AS title, w.simulated AS is_simulated
ORDER BY w.id
