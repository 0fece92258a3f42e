find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(ZLIB REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

set(SOFM_DEPENDENCIES OpenMP::OpenMP_CXX ZLIB::ZLIB fmt::fmt hwy::hwy)
