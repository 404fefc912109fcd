"""The only code that sends Cypher to Neo4j."""
