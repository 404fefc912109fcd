// The busiest threads of the whole run.
MATCH (r:Run {name: $run})
MATCH (p:Post {emograph: r.emograph})
WITH p ORDER BY p.actions DESC, p.id LIMIT $threads
RETURN p.id AS id, p.name AS name, coalesce(p.title, p.keywords) AS title,
       p.actions AS actions, p.charge AS charge,
       p.community AS community
