// Begin a run. It gets its name only when it is whole.
CREATE (r:Run)
SET r = $properties, r.start = datetime({datetime: $properties.start, timezone: 'Z'})
