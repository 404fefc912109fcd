// Search phrase: Users on post $name
MATCH (r:Run {name: $run})
MATCH path = (:Post {emograph: r.emograph, name: $name})<-[link:COMMENTED]-(:User {emograph: r.emograph})
RETURN path ORDER BY link.weight DESC LIMIT 1000
