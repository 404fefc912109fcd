// The users whose actions have the lowest mean valence.
WITH 'demo' AS run,    // the run's name
     5 AS min_actions  // leave out users with fewer actions of known valence
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph})-[w:WROTE]->(p:Post {emograph: r.emograph})
WITH min_actions, u, count(w.valence) AS actions,
     avg(w.valence) AS valence, avg(w.arousal) AS arousal
WHERE actions >= min_actions AND valence IS NOT NULL
RETURN u.name AS user, actions, valence, arousal
ORDER BY valence, u.id
LIMIT 20
