// The size, time span and mean emotion of a run.
WITH 'demo' AS run  // the run's name
MATCH (r:Run {name: run})
MATCH (u:User {emograph: r.emograph})-[w:WROTE]->(p:Post {emograph: r.emograph})
RETURN count(DISTINCT u) AS users, count(DISTINCT p) AS posts, count(w) AS actions,
       min(w.at) AS first, max(w.at) AS last, avg(w.valence) AS valence, avg(w.arousal) AS arousal
