// How many communities a slice of an analysis has.
MATCH (c:Community {emograph: $key, analysis: $analysis, slice: $slice})
RETURN count(c) AS communities
