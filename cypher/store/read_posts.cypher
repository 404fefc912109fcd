// A page of posts as columns. `open` is the seconds from the run's start until a post closes, or 0.
MATCH (r:Run {emograph: $key})
MATCH (p:Post {emograph: $key})
WHERE $first <= p.id < $end
RETURN collect(p.id) AS id, collect(p.name) AS name,
       collect(coalesce((p.expires.epochMillis - r.start.epochMillis) / 1000, 0)) AS open
