// Search phrase: Busiest posts
MATCH (r:Run {name: $run})
MATCH (p:Post {emograph: r.emograph})
WITH r, p ORDER BY p.actions DESC, p.id LIMIT 10
MATCH path = (:User {emograph: r.emograph})-[link:COMMENTED]->(p)
RETURN path ORDER BY link.weight DESC LIMIT 1000
