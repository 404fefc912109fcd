// One post's actions in order, with the post's charge after each.
WITH 'demo' AS run,  // the run's name
     null AS post    // a post's name; null is the busiest
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})
WHERE p.name = coalesce(post, p.name)
WITH * ORDER BY p.actions DESC, p.id LIMIT 1
MATCH (p)<-[w:WROTE]-(u:User {emograph: r.emograph})
WITH * ORDER BY w.id
WITH p, collect([u, w]) AS actions,
     collect(coalesce(CASE WHEN abs(w.valence) < r.neutral_band THEN 0 ELSE sign(w.valence) END, 0)) AS signs
WITH p, actions, reduce(sums = [0], s IN signs | sums + (sums[-1] + s)) AS charges
UNWIND range(1, size(actions)) AS number
WITH p, number, actions[number - 1][0] AS u, actions[number - 1][1] AS w, charges[number] AS charge
RETURN p.name AS post, number, w.at AS at, u.name AS user, w.valence AS valence,
       CASE WHEN p.charge IS NOT NULL THEN charge END AS charge
ORDER BY number
