site_name: emograph
site_description: Study, forecast and simulate how emotion spreads on a forum
use_directory_urls: false
exclude_docs: "*.py*"

theme:
  name: readthedocs
  highlightjs: false  # it would be loaded from the internet

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            docstring_section_style: list
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
            heading_level: 3
            extensions: [docs/examples.py]

markdown_extensions:
  - pymdownx.highlight: { noclasses: true }
  - pymdownx.superfences
  - toc: { permalink: true }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - index.md
      - tutorial.md
      - explore.md
  - Your forum:
      - data.md
      - emotion.md
      - report.md
      - effects.md
      - forecast.md
      - what-if.md
      - communities.md
  - The graph:
      - cypher.md
      - database.md
      - runs.md
  - The paper's model:
      - model.md
      - replication.md
      - interventions.md
      - experiments.md
      - calibration.md
  - Reference:
      - glossary.md
      - api.md
      - twin.md
      - performance.md
      - changelog.md
      - architecture.md
