# For conda and mamba. The versions stand in pyproject.toml alone.
name: dissertation
channels:
  - conda-forge
dependencies:
  - python >=3.11,<3.15
  - pip
  - pip:
      - --editable .[cluster]
      - hatchling
      - hypothesis
      - import-linter
      - pypdf
      - pytest
      - xlwt
