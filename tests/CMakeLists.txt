if(ROCKHOP_BUILD_FUZZERS)
  foreach(name log page reader webgraph)
    add_executable(fuzz_${name} fuzz/${name}.cc)
    target_link_libraries(fuzz_${name} PRIVATE rockhop_static)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
  return()
endif()

find_package(GTest REQUIRED)
include(GoogleTest)

add_library(rockhop_test_support STATIC support/disk.cc support/fault_system.cc support/harness.cc
                                        support/model.cc support/questions.cc support/routes.cc)
target_link_libraries(rockhop_test_support PUBLIC rockhop_static GTest::gtest_main)

function(rockhop_test name)
  add_executable(${name} support/costly_checks.cc ${ARGN})
  target_link_libraries(${name} PRIVATE rockhop_test_support)
  gtest_discover_tests(${name} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES LABELS ${name})
endfunction()

file(GLOB parts CONFIGURE_DEPENDS base/*.cc graph/*.cc index/*.cc storage/*.cc)
rockhop_test(unit_tests ${parts})
rockhop_test(db_tests db/api_test.cc db/cases_test.cc db/cliffs_test.cc db/core_test.cc
                      db/hierarchy_test.cc db/live_reader_test.cc db/load_test.cc db/property_test.cc
                      db/proportion_test.cc db/questions_test.cc db/rebuild_test.cc
                      db/routes_test.cc db/store_files_test.cc db/verify_test.cc)
rockhop_test(fault_tests db/conversion_test.cc db/damage_test.cc db/fault_test.cc)
file(ARCHIVE_EXTRACT INPUT ${CMAKE_CURRENT_SOURCE_DIR}/stored/v1-directed-weighted.tar.xz
     DESTINATION ${CMAKE_CURRENT_BINARY_DIR}/v1)
target_compile_definitions(fault_tests PRIVATE ROCKHOP_STORED_V1="${CMAKE_CURRENT_BINARY_DIR}/v1")
rockhop_test(concurrency_tests db/concurrency_test.cc db/upkeep_test.cc db/version_test.cc)
rockhop_test(format_tests formats/arrow_test.cc formats/graphml_test.cc formats/meaning_test.cc
                          formats/numbered_test.cc formats/table_test.cc)
target_link_libraries(format_tests PRIVATE GTest::gmock)
