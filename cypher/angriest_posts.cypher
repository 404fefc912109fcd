// The posts with the most negative charge: positive less negative actions.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})
WHERE p.charge < 0
WITH p ORDER BY p.charge, p.id
RETURN p.name AS post, p.charge AS charge, p.actions AS actions, p.created AS created,
       coalesce(p.title, p.keywords) AS title, p.simulated AS is_simulated
LIMIT 20
