// The users with the most actions.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph})
WITH r, u ORDER BY u.actions DESC, u.id
RETURN u.name AS user, u.actions AS actions,
       count { (u)-[:COMMENTED]->(p) WHERE p.emograph = r.emograph } AS posts,
       u.joined AS joined, u.simulated AS is_simulated
LIMIT 20
