// The relationships that lead to some analyses and communities.
UNWIND $nodes AS node
MATCH (start)-[link]->(n)
WHERE elementId(n) = node
RETURN elementId(start) AS start, node AS end, type(link) AS type, properties(link) AS properties
