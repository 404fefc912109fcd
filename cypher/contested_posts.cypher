// The posts on which both sides are strongest.
// They are ranked by the smaller of their counts of positive and of negative actions.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
CALL (r) {
  WITH r WHERE r.summarised  // a log has these figures ready
  MATCH (p:Post {emograph: r.emograph})
  WHERE p.positive > 0 AND p.negative > 0
  RETURN p, p.positive AS positive, p.negative AS negative
  UNION ALL
  WITH r WHERE r.summarised IS NULL
  MATCH (:User {emograph: r.emograph})-[w:WROTE]->(p:Post {emograph: r.emograph})
  WITH p, CASE WHEN abs(w.valence) < r.neutral_band THEN 0 ELSE sign(w.valence) END AS polarity
  RETURN p, sum(toInteger(polarity = 1)) AS positive, sum(toInteger(polarity = -1)) AS negative
}
WITH *, CASE WHEN positive < negative THEN positive ELSE negative END AS minority
WHERE minority > 0
WITH * ORDER BY minority DESC, p.actions DESC, p.id
RETURN p.name AS post, positive, negative, p.actions AS actions,
       coalesce(p.title, p.keywords) AS title, p.simulated AS is_simulated
LIMIT 20
