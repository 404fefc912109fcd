// Who tipped a thread negative for good.
// That is the action from which on a post's charge stayed below zero; `number` is its place in the
// thread. `peak` is the highest charge before it. Threads that were never positive are left out.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (p:Post {emograph: r.emograph})
WHERE p.charge < 0 AND (p.positive > 0 OR r.summarised IS NULL)
WITH r, p ORDER BY p.charge, p.id  // first, so that only the threads before the limit are walked
CALL (r, p) {
  CALL (r, p) {
    MATCH (p)<-[w:WROTE]-(u) WHERE u.emograph = r.emograph
    RETURN properties(w) AS w, u.name AS user
    UNION ALL
    MATCH (p)<-[:WRITTEN_ON]-(n) WHERE n.emograph = r.emograph
    RETURN properties(n) AS w, null AS user
  }
  WITH *, CASE WHEN abs(w.valence) < r.neutral_band THEN 0 ELSE sign(w.valence) END AS polarity
  ORDER BY w.at, user IS NULL, w.id
  RETURN collect(w {.at, .valence, .simulated, user: user, polarity: polarity}) AS actions
}
WITH p, actions, reduce(s = {seen: 0, charge: 0, peak: 0, tip: 0}, a IN actions | {
       seen: s.seen + 1,
       charge: s.charge + coalesce(a.polarity, 0),
       peak: CASE WHEN s.charge > s.peak THEN s.charge ELSE s.peak END,
       tip: CASE WHEN s.charge = 0 THEN s.seen ELSE s.tip END
     }) AS walk
WHERE walk.peak > 0
WITH p, walk, actions[walk.tip] AS action
RETURN p.name AS post, action.user AS user, action.at AS at, action.valence AS valence,
       walk.tip + 1 AS number, walk.peak AS peak, p.charge AS charge,
       coalesce(p.title, p.keywords) AS title, action.simulated AS is_simulated
ORDER BY p.charge, p.id
LIMIT 20
