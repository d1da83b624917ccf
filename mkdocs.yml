site_name: qbxgen
strict: true
use_directory_urls: false
theme: readthedocs
hooks: [docs/site.py]
exclude_docs: |
  site.py
  __pycache__/
validation: { omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options: { warnings: false }
            heading_level: 2
            inherited_members: true
            merge_init_into_class: true
            show_bases: false
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - Guides:
      - guides/ideas.md
      - guides/electrostatics.md
      - guides/waves.md
      - guides/flow.md
      - guides/elasticity.md
      - guides/own-kernel.md
      - guides/own-formulation.md
      - gallery.md
  - Problems: [problems.md, materials.md, surfaces.md, airfoils.md, problem-files.md]
  - Geometry: [geometry.md, geometry-files.md]
  - Kernels and operators: [kernels.md, operators.md, direct-solver.md]
  - Accuracy and speed: [accuracy.md, performance.md, devices.md, paper.md, troubleshooting.md]
  - Reference: [reference.md, api.md, architecture.md]
