// The posts with the most actions.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})<-[:COMMENTED]-(u:User {emograph: r.emograph})
WITH p, count(u) AS users
ORDER BY p.actions DESC, p.id
RETURN p.name AS post, p.actions AS actions, users, p.charge AS charge, p.created AS created
LIMIT 20
