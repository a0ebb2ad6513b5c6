# What the tests need besides environment.yml, all from conda-forge. `RWNE_PACKAGES=conda ./run test` installs both.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - bzip2
  - curl
  - gensim
  - git
  - gmock
  - gtest
  - jsonschema
  - networkx
  - numpy
  - onnx
  - openpyxl
  - pandas
  - prometheus_client
  - pyarrow
  - pybind11
  - pytest
  - pytest-xdist
  - python>=3.11
  - python-igraph
  - pytorch=*=cpu*
  - rapidcheck
  - scikit-learn
  - scipy
  - xz
  - zstd
