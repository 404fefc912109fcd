// Free the projections whose names begin with $prefix.
CALL gds.graph.list() YIELD graphName
WITH graphName WHERE graphName STARTS WITH $prefix
CALL gds.graph.drop(graphName, false) YIELD nodeCount
RETURN count(*) AS dropped
