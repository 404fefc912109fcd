// Search phrase: End of the real past
MATCH (r:Run {name: $run})
MATCH (u:User {emograph: r.emograph}) WHERE u.latest > r.origin - duration({days: 7})
MATCH path = (u)-[w:WROTE]->(:Post {emograph: r.emograph})
WHERE r.origin - duration({days: 7}) < w.at <= r.origin
RETURN path ORDER BY w.id DESC LIMIT 1000
