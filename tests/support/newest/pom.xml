<?xml version="1.0" encoding="UTF-8"?>
<!-- The newest Neo4j that the tests run. After a change, run
     `python -m emograph.server.relock tests/support/newest/pom.xml`. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>emograph</groupId>
  <artifactId>newest-server</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>2026.08.1</version>
    </dependency>
  </dependencies>
</project>
