// Create a batch of analyses and communities for the copy.
UNWIND $rows AS row
CREATE (n:$(row[0]))
SET n = row[1], n.emograph = $key, n.run = $name
RETURN collect(elementId(n)) AS nodes
