// Give a batch of the copy's users and posts their community.
UNWIND $rows AS row
MATCH (n) WHERE elementId(n) = row[0]
SET n.community = row[1]
RETURN count(*) AS done
