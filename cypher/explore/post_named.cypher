// One row if the run has a post of this name.
MATCH (:Post {emograph: $key, name: $name})
RETURN true AS found LIMIT 1
