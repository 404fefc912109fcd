// A run's analyses with the slice of each community. The named queries take the first by default.
MATCH (a:Analysis {emograph: $key})
RETURN a.name AS name, a.slices AS slices,
       [(a)-[:FOUND]->(c:Community) | c.slice] AS community_slices
ORDER BY a.whole DESC, a.created DESC
