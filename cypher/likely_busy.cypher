// In a forecast, the real threads that are most likely to stay busy.
// `chance` of an action and `expected` actions are taken over all simulated futures.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})
WHERE p.expected > 0 AND p.simulated IS NULL
WITH r, p ORDER BY p.expected DESC, p.id
RETURN p.name AS post, p.chance AS chance, p.expected AS expected,
       p.actions - count { (p)<-[:WROTE {simulated: true}]-() } AS actions_so_far,
       p.created AS created, coalesce(p.title, p.keywords) AS title
LIMIT 20
