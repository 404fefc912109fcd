// The nodes that a run and its copy have in common, each with its place in the run.
MATCH (n:Run {emograph: $key})
RETURN elementId(n) AS node, ['Run', 0] AS place, null AS community
UNION ALL
MATCH (n:User {emograph: $key})
RETURN elementId(n) AS node, ['User', n.id] AS place, n.community AS community
UNION ALL
MATCH (n:Post {emograph: $key})
RETURN elementId(n) AS node, ['Post', n.id] AS place, n.community AS community
