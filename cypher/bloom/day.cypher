// Search phrase: Actions of day $number
MATCH (r:Run {name: $run})
MATCH path = (:User {emograph: r.emograph})-[w:WROTE]->(:Post {emograph: r.emograph})
WHERE w.step / 288 = $number - 1
RETURN path ORDER BY w.id LIMIT 10000
