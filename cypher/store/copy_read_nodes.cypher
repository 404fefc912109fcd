// A run's analyses and communities.
MATCH (n:Analysis {emograph: $key})
RETURN elementId(n) AS node, 'Analysis' AS label, properties(n) AS properties
UNION ALL
MATCH (n:Community {emograph: $key})
RETURN elementId(n) AS node, 'Community' AS label, properties(n) AS properties
