// One row if the run has a post of this name.
MATCH (n:Post {emograph: $key, name: $name})
USING INDEX n:Post(emograph, name)
RETURN true AS found LIMIT 1
