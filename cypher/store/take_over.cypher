// Become a run's writer. This waits for a dead writer's last commit, and shuts out any later one.
MATCH (r:Run {emograph: $key})
SET r.writer = $writer
