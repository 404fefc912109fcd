// The users who act most on the posts of both of two communities.
// They are ranked by the smaller of their two counts of actions within the slice. Where only users
// were grouped, a community's posts are those on which its members wrote more than half.
WITH 'demo' AS run,     // the run's name
     null AS analysis,  // its name; null is the latest whole-run one
     0 AS slice,        // the time slice, counted from 0
     0 AS first,        // one community's id
     1 AS second        // the other's
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole DESC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community {slice: slice})
WHERE c.id IN [first, second]
CALL (r, a, c) {
  MATCH (c)<-[:MEMBER_OF]-(p:Post {emograph: r.emograph})
  RETURN p
  UNION
  MATCH (c)<-[:MEMBER_OF]-(:User)-[w:WROTE]->(p:Post {emograph: r.emograph})
  WHERE a.on = 'users' AND c.first_step <= w.step <= c.last_step
  WITH p, count(w) AS ours
  WHERE 2 * ours > count {
    (p)<-[any:WROTE]-(:User {emograph: r.emograph}) WHERE c.first_step <= any.step <= c.last_step
  }
  RETURN p
}
MATCH (p)<-[w:WROTE]-(u:User {emograph: r.emograph})
WHERE c.first_step <= w.step <= c.last_step
WITH u, sum(toInteger(c.id = first)) AS in_first, sum(toInteger(c.id = second)) AS in_second
WITH *, CASE WHEN in_first < in_second THEN in_first ELSE in_second END AS weaker
WHERE weaker > 0
RETURN u.name AS user, in_first, in_second
ORDER BY weaker DESC, in_first + in_second DESC, u.id
LIMIT 20
