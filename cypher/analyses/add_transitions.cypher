// What each community became in the next slice.
UNWIND $rows AS row
MATCH (source:Community) WHERE elementId(source) = row.source
MATCH (target:Community) WHERE elementId(target) = row.target
CREATE (source)-[:BECAME {overlap: row.overlap, shared: row.shared}]->(target)
