// The indexes that exist on our key.
SHOW RANGE INDEXES YIELD labelsOrTypes, properties, state
WHERE properties[0] = 'emograph'
RETURN labelsOrTypes[0] AS label, properties, state
