// All our runs, or those of one name. One that is not whole has `pending` in place of `name`.
MATCH (r:Run)
WHERE r.emograph IS NOT NULL AND ($name IS NULL OR $name IN [r.name, r.pending])
RETURN properties(r) AS run
ORDER BY coalesce(r.name, r.pending), r.name
