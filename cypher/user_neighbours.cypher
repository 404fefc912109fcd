// Whom one user meets most.
// `commons` is the sum, over shared posts, of the product of the two users' actions there.
WITH 'demo' AS run,  // the run's name
     null AS user    // a user's name; null is the busiest
MATCH (r:Run {name: run})
WITH r, coalesce(user, r.busiest_user) AS wanted
CALL (r, wanted) {
  MATCH (u:User {emograph: r.emograph, name: wanted})
  USING INDEX u:User(emograph, name)
  RETURN u
  UNION ALL
  // Only a log has noted its busiest. A null key skips this search; a WHERE would come too late.
  MATCH (u:User {emograph: CASE WHEN wanted IS NULL THEN r.emograph END})
  RETURN u ORDER BY u.actions DESC, u.id LIMIT 1
}
WITH u, r.emograph AS key
MATCH (u)-[mine:COMMENTED]->(p) WHERE p.emograph = key
WITH u, key, p, mine.weight AS weight
MATCH (p)<-[theirs:COMMENTED]-(other) WHERE other <> u
WITH u, key, other, count(p) AS posts, sum(weight * theirs.weight) AS commons
WHERE other.emograph = key
RETURN u.name AS user, other.name AS neighbour, posts, commons, other.simulated AS is_simulated
ORDER BY commons DESC, other.id
LIMIT 20
