// Begin a run. It gets its name only when it is whole.
CREATE (r:Run)
SET r = $properties
FOREACH (time IN [key IN ['start', 'origin', 'first', 'last'] WHERE key IN keys($properties)] |
  SET r[time] = datetime({datetime: $properties[time], timezone: 'Z'})
)
FOREACH (lane IN range(0, $lanes - 1) | CREATE (:EmographReceipt {emograph: r.emograph, lane: lane}))
