// The actions of a page of users, as columns. Those that a writer has added since the run's
// size was read are left out.
MATCH (u:User {emograph: $key})
WHERE $first <= u.id < $end
MATCH (u)-[w:WROTE]->(p)
WHERE p.emograph = $key AND w.id < $actions
WITH u, w, p, w.at AS at
RETURN collect(w.id) AS id, collect(w.step) AS step,
       collect(at.epochMillis * 1000 + at.microsecond % 1000) AS at,
       collect(u.id) AS user, collect(p.id) AS post, collect(w.kind = 'post') AS opens,
       collect(coalesce(w.arousal, NaN)) AS arousal, collect(coalesce(w.valence, NaN)) AS valence,
       collect(coalesce(w.hidden, false)) AS hidden
