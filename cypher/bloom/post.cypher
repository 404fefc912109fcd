// Search phrase: Users on post $name
MATCH (r:Run {name: $run})
MATCH (p:Post {emograph: r.emograph}) WHERE $name IN [p.name, p.title]
MATCH path = (p)<-[link:COMMENTED]-(:User {emograph: r.emograph})
RETURN path ORDER BY link.weight DESC LIMIT 1000
