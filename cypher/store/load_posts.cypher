// Create a batch of posts.
// graph/loading.py fills in the properties.
CYPHER replan=skip
UNWIND $batch.rows AS row
CREATE (p:Post {emograph: $key, run: $name, PROPERTIES})
RETURN collect(elementId(p)) AS nodes
