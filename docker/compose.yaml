# The same Neo4j as the local server, in a container. From the project's folder:
#
#   export NEO4J_URI=bolt://127.0.0.1:7687 NEO4J_PASSWORD=...   # 8 characters or more, no slash
#   docker compose -f docker/compose.yaml up --wait
#
# The password is set at the first start and then kept with the data. Give the same one later, or
# begin anew, without your runs, by `docker compose -f docker/compose.yaml down --volumes`.
name: emograph
services:
  neo4j:
    image: neo4j:5.26.30-community
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to the password that the server should have}
      # At every start the image fetches the newest GDS for its Neo4j, which for 5.26 is 2.13.
      # If it cannot, the one in the plugins volume stays.
      NEO4J_PLUGINS: '["graph-data-science"]'
      NEO4J_dbms_security_procedures_unrestricted: gds.*
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_memory_heap_max__size: 2g
      NEO4J_server_memory_pagecache_size: 512m
    volumes:
      - data:/data
      - plugins:/plugins
    healthcheck:
      # Healthy only if this password works and GDS is there.
      test:
        - CMD-SHELL
        - NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$${NEO4J_AUTH#neo4j/}" cypher-shell "RETURN gds.version()"
      interval: 20s
      timeout: 20s
      retries: 3
      start_period: 2m
volumes:
  data:
  plugins:
