// The other forecasts that continue the same past as a run.
MATCH (one:Run {emograph: $key})
MATCH (two:Run {start: one.start, origin: one.origin})
WHERE two.emograph <> one.emograph AND two.name IS NOT NULL
  AND two.actions - two.simulated = one.actions - one.simulated
RETURN two.name AS name ORDER BY name
