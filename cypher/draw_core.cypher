// A drawing of the busiest posts and the users who are most active on them.
WITH 'demo' AS run,  // the run's name
     8 AS posts,     // how many posts
     40 AS users     // how many users
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})
WITH * ORDER BY p.actions DESC, p.id
WITH r, users, posts, collect(p) AS ranked
UNWIND ranked[..posts] AS p
MATCH path = (u)-[link:COMMENTED]->(p) WHERE u.emograph = r.emograph
WITH users, u, collect(path) AS paths, sum(link.weight) AS actions
ORDER BY actions DESC, u.id
WITH users, collect(paths) AS ranked
UNWIND ranked[..users] AS paths
UNWIND paths AS path
RETURN path
