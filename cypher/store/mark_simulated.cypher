// Label a forecast's newcomers and new threads: Browser and Bloom tell nodes apart by label.
CALL () {
  MATCH (n:User {emograph: $key, simulated: true}) RETURN n
  UNION ALL MATCH (n:Post {emograph: $key, simulated: true}) RETURN n
}
SET n:Simulated
RETURN count(*) AS done
