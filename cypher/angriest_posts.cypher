// The posts with the most negative charge: positive less negative actions.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})
WHERE p.charge < 0
RETURN p.name AS post, p.charge AS charge, p.actions AS actions, p.created AS created
ORDER BY charge, p.id
LIMIT 20
