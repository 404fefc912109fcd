// Whom one user meets most.
// `commons` is the sum, over shared posts, of the product of the two users' actions there.
WITH 'demo' AS run,  // the run's name
     null AS user    // a user's name; null is the busiest
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph})
WHERE u.name = coalesce(user, u.name)
WITH * ORDER BY u.actions DESC, u.id LIMIT 1
MATCH (u)-[mine:COMMENTED]->(p:Post {emograph: r.emograph})
      <-[theirs:COMMENTED]-(other:User {emograph: r.emograph})
WITH u, other, count(p) AS posts, sum(mine.weight * theirs.weight) AS commons
RETURN u.name AS user, other.name AS neighbour, posts, commons
ORDER BY commons DESC, other.id
LIMIT 20
