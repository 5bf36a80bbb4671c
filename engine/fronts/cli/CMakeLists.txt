# A library, because the Python package has the program too.
add_library(rockhop_cli STATIC arguments.cc building.cc changes.cc listings.cc metrics_file.cc
                               operations.cc option_groups.cc paths.cc picture.cc questions.cc run.cc
                               terminal.cc)
target_link_libraries(rockhop_cli PUBLIC rockhop_static
                                  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(rockhop_program main.cc)
target_link_libraries(rockhop_program PRIVATE rockhop_cli)
set_target_properties(rockhop_program PROPERTIES OUTPUT_NAME rockhop)
