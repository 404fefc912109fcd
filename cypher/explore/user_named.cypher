// One row if the run has a user of this name.
MATCH (n:User {emograph: $key, name: $name})
USING INDEX n:User(emograph, name)
RETURN true AS found LIMIT 1
