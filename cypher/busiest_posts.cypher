// The posts with the most actions, with or without an author.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})
WITH r, p ORDER BY p.actions DESC, p.id
RETURN p.name AS post, p.actions AS actions,
       count { (p)<-[:COMMENTED]-(u) WHERE u.emograph = r.emograph } AS users,
       p.charge AS charge, p.created AS created,
       coalesce(p.title, p.keywords) AS title, p.simulated AS is_simulated
LIMIT 20
