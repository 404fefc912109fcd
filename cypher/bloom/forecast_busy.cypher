// Search phrase: Threads likely to stay busy
MATCH (r:Run {name: $run})
MATCH (p:Post {emograph: r.emograph}) WHERE p.expected > 0
WITH r, p ORDER BY p.expected DESC, p.id LIMIT 10
MATCH path = (:User {emograph: r.emograph})-[link:COMMENTED]->(p)
RETURN path ORDER BY link.last DESC LIMIT 1000
