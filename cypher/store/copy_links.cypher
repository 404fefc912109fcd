// Create a batch of relationships of one type in the copy.
UNWIND $rows AS row
MATCH (start) WHERE elementId(start) = row[0]
MATCH (n) WHERE elementId(n) = row[1]
CREATE (start)-[link:$($type)]->(n)
SET link = row[2]
RETURN count(*) AS done
