// Search phrase: Simulated future
MATCH (r:Run {name: $run})
MATCH (u:User {emograph: r.emograph}) WHERE u.latest >= r.origin
MATCH path = (u)-[w:WROTE {simulated: true}]->(:Post {emograph: r.emograph})
RETURN path ORDER BY w.id LIMIT 10000
