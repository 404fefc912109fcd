// A page of users as columns.
MATCH (u:User {emograph: $key})
WHERE $first <= u.id < $end
RETURN collect(u.id) AS id, collect(u.name) AS name, collect(u.bot) AS bot,
       collect(CASE WHEN 'chance' IN $optional THEN coalesce(u.chance, NaN) END) AS chance,
       collect(CASE WHEN 'expected' IN $optional THEN coalesce(u.expected, NaN) END) AS expected
