// One row if the run has a user of this name.
MATCH (:User {emograph: $key, name: $name})
RETURN true AS found LIMIT 1
