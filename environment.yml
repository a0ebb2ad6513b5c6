# What the program needs, all from conda-forge. `RWNE_PACKAGES=conda ./run` makes this environment and builds in it.
name: rwne
channels:
  - conda-forge
  - nodefaults
dependencies:
  - libtorch>=2.5,<2.17=cpu*
  - cxx-compiler
  - binutils  # The compiler brings these tools only under longer names.
  - cmake>=3.21
  - ninja
  - cli11
  - eigen
  - fmt
  - howardhinnant_date
  - icu
  - libarchive
  - libboost-headers
  - libhwy
  - libmatio
  - libparquet>=23
  - nlohmann_json
  - pugixml
  - rapidjson
  - xxhash
  - zlib
