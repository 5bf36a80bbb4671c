find_package(benchmark REQUIRED)

add_library(rockhop_methods STATIC inc_fd.cc inc_pll.cc methods.cc plain_graph.cc)
target_link_libraries(rockhop_methods PUBLIC rockhop_static benchmark::benchmark)

add_executable(rockhop_paper paper.cc)
target_link_libraries(rockhop_paper PRIVATE rockhop_methods)
add_executable(rockhop_bench operations.cc)
target_link_libraries(rockhop_bench PRIVATE rockhop_methods)
add_executable(rockhop_routes routes.cc)
target_link_libraries(rockhop_routes PRIVATE rockhop_methods)
add_executable(rockhop_live live.cc)
target_link_libraries(rockhop_live PRIVATE rockhop_methods)
add_executable(rockhop_scale scale.cc streamed_bfs.cc)
target_link_libraries(rockhop_scale PRIVATE rockhop_static)

# The fixed baseline, which is built for the machine that it is timed on, and a maker of graphs.
foreach(tool yardstick tile)
  add_executable(${tool} ${tool}.cc)
  set_target_properties(${tool} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
endforeach()
target_compile_options(yardstick PRIVATE -O3 -march=native)

if(ROCKHOP_BUILD_TESTS)
  # The benchmarks check every answer, so a small graph tests the baselines.
  add_test(NAME Bench.MethodsAgree COMMAND sh -c
           "$<TARGET_FILE:rockhop_program> generate --vertices 3000 --edges 4000 | $<TARGET_FILE:rockhop_paper> -")
endif()
