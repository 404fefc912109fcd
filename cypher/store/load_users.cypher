// Create a batch of users.
// graph/loading.py fills in the properties.
CYPHER replan=skip
UNWIND $batch.rows AS row
CREATE (u:User {emograph: $key, run: $name, PROPERTIES})
RETURN collect(elementId(u)) AS nodes
