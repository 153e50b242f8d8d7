add_library(dsfm_vision
  bands.cpp
  boundary.cpp
  checks.cpp
  classes.cpp
  denoise.cpp
  evidence.cpp
  geodesic.cpp
  held_back.cpp
  lattice.cpp
  mixture.cpp
  overlay.cpp
  segmentation.cpp
  statistics.cpp
  stereo.cpp
  strokes.cpp
  superpixels.cpp)
dsfm_library_defaults(dsfm_vision vision)
target_include_directories(dsfm_vision PRIVATE ..)
target_link_libraries(dsfm_vision PUBLIC dsfm::sfm PRIVATE ${dsfm_fmt} Threads::Threads)
dsfm_keep_eigen_private(dsfm_vision)
