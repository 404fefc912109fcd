// One row if a slice of an analysis has a community of this id.
MATCH (c:Community {emograph: $key, analysis: $analysis, slice: $slice, id: $id})
USING INDEX c:Community(emograph, analysis, slice, id)
RETURN true AS found LIMIT 1
