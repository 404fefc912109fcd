// Become a run's writer. This waits for the earlier writer's last commit, and blocks any later one.
MATCH (r:Run {emograph: $key})
SET r.writer = $writer
