// One user's emotional path: arousal and valence at each action.
WITH 'demo' AS run,  // the run's name
     null AS user    // a user's name; null is the busiest
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph})
WHERE u.name = coalesce(user, u.name)
WITH * ORDER BY u.actions DESC, u.id LIMIT 1
MATCH (u)-[w:WROTE]->(p:Post {emograph: r.emograph})
RETURN u.name AS user, w.at AS at, p.name AS post, w.kind AS kind,
       w.arousal AS arousal, w.valence AS valence
ORDER BY w.id
