# A folder includes only from those to its left:
#   base, files, text, arrays, (graphs, pictures), problems
add_library(dsfm_io
  arrays/channels.cpp
  arrays/layers.cpp
  arrays/metaimage.cpp
  arrays/npy.cpp
  arrays/nrrd.cpp
  arrays/numbers.cpp
  arrays/strides.cpp
  arrays/text_header.cpp
  base/messages.cpp
  base/names.cpp
  base/words.cpp
  files/deflation.cpp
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
  pictures/left_out.cpp
  pictures/pnm.cpp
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
  text/text.cpp)
dsfm_library_defaults(dsfm_io io)
target_include_directories(dsfm_io PRIVATE .. ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(dsfm_io
  PUBLIC dsfm::sfm
  PRIVATE ${dsfm_fmt} Iconv::Iconv $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

set(sources_with_EXPAT text/xml.cpp)
set(sources_with_JPEG pictures/jpeg.cpp)
set(sources_with_Nifti2 arrays/nifti.cpp)
set(sources_with_PNG pictures/png.cpp)
set(sources_with_TIFF pictures/ome.cpp pictures/tiff_description.cpp pictures/tiff_handle.cpp
                      pictures/tiff_reader.cpp pictures/tiff_writer.cpp)
foreach(package IN LISTS dsfm_found_formats)
  target_sources(dsfm_io PRIVATE ${sources_with_${package}})
  target_link_libraries(dsfm_io PRIVATE ${package}::${package})
endforeach()
target_compile_definitions(dsfm_io PRIVATE ${dsfm_format_definitions})
