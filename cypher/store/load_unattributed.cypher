// Create a batch of the rows without an author, each joined to its post if the run has that.
// graph/loading.py fills in the properties.
CYPHER replan=skip
UNWIND $batch.rows AS row
CREATE (n:Unattributed {emograph: $key, run: $name, PROPERTIES})
WITH n, row[0] AS post
MATCH (p:Post {emograph: $key, id: post})
USING INDEX p:Post(emograph, id)
CREATE (n)-[:WRITTEN_ON]->(p)
RETURN count(*) AS done
