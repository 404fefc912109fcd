// Search phrase: Angriest posts
MATCH (r:Run {name: $run})
MATCH (p:Post {emograph: r.emograph}) WHERE p.charge < 0
WITH r, p ORDER BY p.charge, p.id LIMIT 10
MATCH path = (:User {emograph: r.emograph})-[link:COMMENTED]->(p)
RETURN path ORDER BY link.charge LIMIT 1000
