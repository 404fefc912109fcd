// One post's actions in order, with the post's charge after each.
// A row without a user is one whose author is deleted or missing.
WITH 'demo' AS run,  // the run's name
     null AS post    // a post's name; null is the busiest
MATCH (r:Run {name: run})
WITH r, coalesce(post, r.busiest_post) AS wanted
CALL (r, wanted) {
  MATCH (p:Post {emograph: r.emograph, name: wanted})
  USING INDEX p:Post(emograph, name)
  RETURN p
  UNION ALL
  // Only a log has noted its busiest. A null key skips this search; a WHERE would come too late.
  MATCH (p:Post {emograph: CASE WHEN wanted IS NULL THEN r.emograph END})
  RETURN p ORDER BY p.actions DESC, p.id LIMIT 1
}
CALL (r, p) {
  MATCH (p)<-[w:WROTE]-(u) WHERE u.emograph = r.emograph
  RETURN properties(w) AS w, u.name AS user
  UNION ALL
  MATCH (p)<-[:WRITTEN_ON]-(n) WHERE n.emograph = r.emograph
  RETURN properties(n) AS w, null AS user
}
WITH * ORDER BY w.at, user IS NULL, w.id
WITH p, collect([user, w]) AS actions,
     collect(coalesce(CASE WHEN abs(w.valence) < r.neutral_band THEN 0 ELSE sign(w.valence) END, 0)) AS signs
WITH p, actions, reduce(sums = [0], s IN signs | sums + (sums[-1] + s)) AS charges
UNWIND range(1, size(actions)) AS number
WITH p, number, actions[number - 1][0] AS user, actions[number - 1][1] AS w, charges[number] AS charge
RETURN p.name AS post, number, w.at AS at, user, w.valence AS valence,
       CASE WHEN p.charge IS NOT NULL THEN charge END AS charge,
       coalesce(p.title, p.keywords) AS title, w.simulated AS is_simulated
ORDER BY number
