// In a forecast, the regulars who are most likely to fall silent.
// `chance` of acting and `expected` actions are taken over all simulated futures.
WITH 'demo' AS run,    // the run's name
     28 AS days,       // how far to look back from the end of the real past
     5 AS min_actions  // a regular has at least so many actions in those days
MATCH (r:Run {name: run})
WITH *, r.origin - duration({days: days}) AS since
MATCH (u:User {emograph: r.emograph})
WHERE u.latest > since AND u.chance IS NOT NULL AND u.actions >= min_actions
MATCH (u)-[w:WROTE]->(p)
WHERE w.at > since AND w.simulated IS NULL AND p.emograph = r.emograph
WITH min_actions, u, count(w) AS recent_actions, max(w.at) AS last_seen
WHERE recent_actions >= min_actions
RETURN u.name AS user, u.chance AS chance, u.expected AS expected, recent_actions, last_seen
ORDER BY chance, recent_actions DESC, u.id
LIMIT 20
