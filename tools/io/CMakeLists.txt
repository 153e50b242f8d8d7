find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(JPEG REQUIRED)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/packaging)
find_package(Nifti2 REQUIRED)
find_package(Utf8proc REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(ZLIB REQUIRED)

# A folder includes only from those to its left:
#   base, files, text, arrays, (graphs, pictures), problems
add_library(dsfm_io
  arrays/channels.cpp
  arrays/deflation.cpp
  arrays/layers.cpp
  arrays/metaimage.cpp
  arrays/nifti.cpp
  arrays/npy.cpp
  arrays/nrrd.cpp
  arrays/numbers.cpp
  arrays/strides.cpp
  arrays/text_header.cpp
  base/messages.cpp
  base/names.cpp
  base/words.cpp
  files/destination.cpp
  files/input_file.cpp
  files/output_file.cpp
  graphs/ambiguities.cpp
  graphs/column.cpp
  graphs/column_names.cpp
  graphs/dictionary.cpp
  graphs/dimacs_graph.cpp
  graphs/edge_options.cpp
  graphs/graph_files.cpp
  graphs/graph_writer.cpp
  graphs/graphml.cpp
  graphs/groups.cpp
  graphs/hif.cpp
  graphs/hmetis.cpp
  graphs/ids.cpp
  graphs/konect.cpp
  graphs/layout.cpp
  graphs/matrices.cpp
  graphs/matrix_market.cpp
  graphs/metis.cpp
  graphs/node_labels.cpp
  graphs/other_formats.cpp
  graphs/rows.cpp
  graphs/sheet.cpp
  graphs/spellings.cpp
  graphs/tables.cpp
  graphs/xgi.cpp
  pictures/array_reader.cpp
  pictures/array_writer.cpp
  pictures/image.cpp
  pictures/jpeg.cpp
  pictures/ome.cpp
  pictures/png.cpp
  pictures/pnm.cpp
  pictures/tiff_description.cpp
  pictures/tiff_handle.cpp
  pictures/tiff_reader.cpp
  pictures/tiff_writer.cpp
  problems/certificate_file.cpp
  problems/dimacs.cpp
  problems/graphical_model.cpp
  problems/grid_arrays.cpp
  problems/grid_energy.cpp
  problems/native.cpp
  problems/native_writer.cpp
  problems/node_costs.cpp
  problems/problem_file.cpp
  problems/uai.cpp
  text/cells.cpp
  text/json.cpp
  text/punctuation.cpp
  text/records.cpp
  text/scanner.cpp
  text/text.cpp
  text/xml.cpp)
add_library(dsfm::io ALIAS dsfm_io)
dsfm_library_defaults(dsfm_io io)
target_include_directories(dsfm_io
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE .. ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(dsfm_io
  PUBLIC dsfm::sfm
  PRIVATE EXPAT::EXPAT fmt::fmt Iconv::Iconv JPEG::JPEG Nifti2::Nifti2 PNG::PNG TIFF::TIFF
          Utf8proc::Utf8proc
          ZLIB::ZLIB $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
