# `make docs` builds this. The pages stay plain Markdown, to be read in the repository too; hooks.py adds the rest.
site_name: Seiscore
docs_dir: ..
site_dir: ../../build/site
# The pages then open from a disk, with no server.
use_directory_urls: false
exclude_docs: |
  site/*
  !site/*.css
hooks: [hooks.py]
extra_css: [site/style.css, site/code.css]

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false  # it would come from a CDN
  navigation_depth: 3

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      # As GitHub makes them, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../..]
          options:
            docstring_style: numpy
            docstring_section_style: list
            extensions: ["hooks.py:RuntimeDocstrings"]
            heading_level: 3
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Seiscore: index.md
  - Using it:
      - The dashboard: guide.md
      - Your own data: data.md
      - The briefing: briefing.md
      - The watch: watch.md
      - Your network's calibration: calibration.md
      - Commands: commands.md
      - Serving: serving.md
  - Python:
      - Tutorial: tutorial.md
      - Overview: python.md
      - "Reference: seiscore": seiscore.md
      - "Reference: dashboard.plots": dashboard.plots.md
  - The science:
      - Methods: methods.md
      - Places and shaking: place.md
      - Track record: skill.md
      - Cautions: cautions.md
      - The paper: paper.md
      - Sources: sources.md
  - Studies:
      - Båth's law: bath.md
      - The background: nonextensive.md
      - Energy trends: trends.md
      - The rupture: rupture.md
  - The project:
      - Performance: performance.md
      - Architecture: architecture.md
      - Credits: credits.md
