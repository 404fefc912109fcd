// The real threads whose simulated actions differ most between two forecasts of the same past.
WITH 'demo' AS run,  // the run's name
     null AS other   // the other forecast; null is a what-if's own, or any of the same past
MATCH (one:Run {name: run})
MATCH (two:Run {start: one.start, origin: one.origin})
WHERE two.emograph <> one.emograph AND two.name = coalesce(other, two.name)
  AND two.actions - two.simulated = one.actions - one.simulated
WITH one, two
// A what-if stores the future without a measure as NAME-base, and the others as NAME, NAME-2, ...
ORDER BY two.name ENDS WITH '-base' AND one.name STARTS WITH replace(two.name, '-base', '') DESC,
         two.name + '-base' = one.name DESC, two.name
LIMIT 1
UNWIND [one, two] AS r
MATCH (u:User {emograph: r.emograph}) WHERE u.latest >= r.origin
MATCH (u)-[:WROTE {simulated: true}]->(p) WHERE p.simulated IS NULL
WITH p.name AS post, coalesce(p.title, p.keywords) AS title,
     sum(toInteger(r = one)) AS actions, sum(toInteger(r = two)) AS other_actions
WHERE actions <> other_actions
RETURN post, actions, other_actions, other_actions - actions AS difference, title
ORDER BY abs(difference) DESC, post
LIMIT 20
