// The posts on which both sides are strongest.
// They are ranked by the smaller of their counts of positive and of negative actions.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph})-[w:WROTE]->(p:Post {emograph: r.emograph})
WITH p, CASE WHEN abs(w.valence) < r.neutral_band THEN 0 ELSE sign(w.valence) END AS polarity
WITH p, sum(toInteger(polarity = 1)) AS positive, sum(toInteger(polarity = -1)) AS negative
WITH *, CASE WHEN positive < negative THEN positive ELSE negative END AS minority
WHERE minority > 0
RETURN p.name AS post, positive, negative, p.actions AS actions
ORDER BY minority DESC, actions DESC, p.id
LIMIT 20
