// Search phrase: Posts of user $name
MATCH (r:Run {name: $run})
MATCH path = (:User {emograph: r.emograph, name: $name})-[link:COMMENTED]->(:Post {emograph: r.emograph})
RETURN path ORDER BY link.weight DESC LIMIT 1000
