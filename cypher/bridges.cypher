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
UNWIND CASE WHEN first = second THEN [first] ELSE [first, second] END AS community
MATCH (c:Community {emograph: r.emograph, analysis: a.name, slice: slice, id: community})
USING INDEX c:Community(emograph, analysis, slice, id)
WITH *, r.emograph AS key, c.first_step AS first_step, c.last_step AS last_step
CALL (a, c, key, first_step, last_step) {
  MATCH (c)<-[:MEMBER_OF]-(p) WHERE p:Post AND p.emograph = key
  RETURN p
  UNION
  WITH c WHERE a.on = 'users'
  MATCH (c)<-[:MEMBER_OF]-()-[w:WROTE]->(p)
  WHERE first_step <= w.step <= last_step AND p.emograph = key
  WITH p, count(w) AS ours
  WHERE 2 * ours > count {
    (p)<-[each:WROTE]-(u) WHERE first_step <= each.step <= last_step AND u.emograph = key
  }
  RETURN p
}
MATCH (p)<-[w:WROTE]-(u)
WHERE first_step <= w.step <= last_step
WITH u, key, sum(toInteger(community = first)) AS in_first,
     sum(toInteger(community = second)) AS in_second
WHERE u.emograph = key
WITH *, CASE WHEN in_first < in_second THEN in_first ELSE in_second END AS weaker
WHERE weaker > 0
RETURN u.name AS user, in_first, in_second, u.simulated AS is_simulated
ORDER BY weaker DESC, in_first + in_second DESC, u.id
LIMIT 20
