// The users, threads and whole-run communities whose name holds a text. Exact matches come first.
MATCH (r:Run {name: $run})
WITH r.emograph AS key, toLower($text) AS text
CALL (key) {
  MATCH (n:User {emograph: key}) RETURN n, 'user' AS kind
  UNION ALL
  MATCH (n:Post {emograph: key}) RETURN n, 'thread' AS kind
  UNION ALL
  MATCH (n:Community {emograph: key, analysis: $analysis}) RETURN n, 'community' AS kind
}
WITH * WHERE toLower(n.name) CONTAINS text OR toLower(coalesce(n.title, n.keywords)) CONTAINS text
RETURN kind, n.id AS id, n.name AS name, coalesce(n.title, n.keywords) AS title,
       n.actions AS actions
ORDER BY toLower(name) = text DESC, actions DESC, kind, id
LIMIT $limit
