// A page of users as columns.
MATCH (u:User {emograph: $key})
WHERE $first <= u.id < $end
RETURN collect(u.id) AS id, collect(u.name) AS name, collect(u.bot) AS bot
