"""The local Neo4j: fetching, starting and stopping it."""
