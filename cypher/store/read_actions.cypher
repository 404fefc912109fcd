// The actions on a page of posts, as columns. Those that a writer has added since the run's size
// was read are left out. An optional column that the run lacks comes back empty.
MATCH (p:Post {emograph: $key})
WHERE $first <= p.id < $end
WITH p, p.id AS post, 'parent' IN $optional AS replies, 'simulated' IN $optional AS forecast
MATCH (u)-[action:WROTE]->(p)
WHERE u.emograph = $key
WITH post, replies, forecast, u.id AS user, properties(action) AS w
WHERE w.id < $actions
RETURN collect(w.id) AS id, collect(w.step) AS step,
       collect(w.at.epochMillis * 1000 + w.at.microsecond % 1000) AS at,
       collect(user) AS user, collect(post) AS post, collect(w.kind = 'post') AS opens,
       collect(coalesce(w.arousal, NaN)) AS arousal, collect(coalesce(w.valence, NaN)) AS valence,
       collect(coalesce(w.hidden, false)) AS hidden,
       collect(CASE WHEN replies THEN coalesce(w.parent, -1) END) AS parent,
       collect(CASE WHEN forecast THEN coalesce(w.simulated, false) END) AS simulated
