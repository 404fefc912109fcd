// Search phrase: Threads about $name
MATCH (r:Run {name: $run})
MATCH (p:Post {emograph: r.emograph})
WHERE toLower(coalesce(p.title, p.keywords, p.name)) CONTAINS toLower($name)
WITH r, p ORDER BY p.actions DESC, p.id LIMIT 20
MATCH path = (:User {emograph: r.emograph})-[link:COMMENTED]->(p)
RETURN path ORDER BY link.weight DESC LIMIT 1000
