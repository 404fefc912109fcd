// A drawing of a forecast's future: its busiest threads, and who writes in them.
// Newcomers and new threads have the label Simulated; the others are from the real past.
WITH 'demo' AS run,  // the run's name
     8 AS posts      // how many posts
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph}) WHERE u.latest >= r.origin
MATCH path = (u)-[w:WROTE {simulated: true}]->(p)
WITH * ORDER BY w.id
WITH posts, p, collect(path) AS paths
ORDER BY size(paths) DESC, p.id
WITH posts, collect(paths) AS ranked
UNWIND ranked[..posts] AS paths
UNWIND paths[..25] AS path
RETURN path
