add_library(dsfm_sfm STATIC
  src/basics.cpp
  src/certificate/base_vectors.cpp
  src/certificate/certify.cpp
  src/certificate/formulas.cpp
  src/certificate/statement.cpp
  src/certificate/verify.cpp
  src/check.cpp
  src/cuts/cut_edges.cpp
  src/cuts/global_cut.cpp
  src/cuts/sweep.cpp
  src/enumeration.cpp
  src/families/black_boxes.cpp
  src/families/callables.cpp
  src/families/counts.cpp
  src/families/coverage.cpp
  src/families/directed.cpp
  src/families/logdet.cpp
  src/families/pairs.cpp
  src/families/restricted.cpp
  src/families/tables.cpp
  src/families/weighted.cpp
  src/flow/blocks.cpp
  src/flow/chords.cpp
  src/flow/concave_gadget.cpp
  src/flow/exchange.cpp
  src/flow/flow_engine.cpp
  src/flow/max_flow.cpp
  src/flow/network_builder.cpp
  src/grid.cpp
  src/hypergraph.cpp
  src/inspect.cpp
  src/labels/label_problem.cpp
  src/labels/layers.cpp
  src/labels/move.cpp
  src/labels/search.cpp
  src/labels/term_ranges.cpp
  src/lovasz/barrier_search.cpp
  src/lovasz/block.cpp
  src/lovasz/corral.cpp
  src/lovasz/duality_gap.cpp
  src/lovasz/extension.cpp
  src/lovasz/incumbent.cpp
  src/lovasz/oracle_engine.cpp
  src/lovasz/pieces.cpp
  src/lovasz/reference_search.cpp
  src/lovasz/term_groups.cpp
  src/lovasz/term_oracles.cpp
  src/lovasz/wolfe_search.cpp
  src/minimize.cpp
  src/model/big_vector.cpp
  src/model/components.cpp
  src/model/contraction.cpp
  src/model/family.cpp
  src/model/model.cpp
  src/model/steps.cpp
  src/model/table.cpp
  src/model/term_checks.cpp
  src/path.cpp
  src/penalty.cpp
  src/prepare/instance.cpp
  src/prepare/propagation.cpp
  src/prepare/table_analysis.cpp
  src/prepare/table_lowering.cpp
  src/presolve/local.cpp
  src/presolve/presolve.cpp
  src/presolve/reduction.cpp
  src/presolve/sandwich.cpp
  src/problem.cpp
  src/ratios/densest.cpp
  src/ratios/local_cluster.cpp
  src/ratios/multiplier_proof.cpp
  src/ratios/repeated_pins.cpp
  src/ratios/step_proof.cpp
  src/route/partition.cpp
  src/route/refinement.cpp
  src/route/router.cpp
  src/run.cpp
  src/set_function.cpp
  src/solver.cpp)
add_library(dsfm::sfm ALIAS dsfm_sfm)
# The search joins its tests with & on purpose: one branch is easier to predict than two.
set_source_files_properties(src/flow/max_flow.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:Clang>:-Wno-bitwise-instead-of-logical>)
dsfm_library_defaults(dsfm_sfm sfm)
# This layer drives the convex solver's rounds with an inner model of its own, so it sees that
# solver's private headers.
target_include_directories(dsfm_sfm
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(dsfm_sfm PUBLIC dsfm::convex PRIVATE fmt::fmt $<BUILD_INTERFACE:Boost::headers>)
