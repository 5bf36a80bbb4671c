# What `cmake --install` and CPack lay out.

include(CMakePackageConfigHelpers)

install(TARGETS rockhop EXPORT rockhop)
install(TARGETS rockhop_program)
if(ROCKHOP_BUILD_SQLITE)
  install(TARGETS rockhop_sqlite LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)

# The public headers use only the standard library, so the package has no dependency to find.
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/rockhop)
install(EXPORT rockhop NAMESPACE rockhop:: FILE rockhop-config.cmake DESTINATION ${package_dir})
write_basic_package_version_file(rockhop-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rockhop-config-version.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
configure_file(rockhop.pc.in rockhop.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rockhop.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Rockhop maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_STRIP_FILES ON)

# One package for the library and its tools, and one for the PostgreSQL extension.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL ${CMAKE_INSTALL_DEFAULT_COMPONENT_NAME})
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME rockhop)
if(TARGET rockhop_postgres)
  list(APPEND CPACK_COMPONENTS_ALL postgres_deb)
endif()
foreach(name postgres postgres15 postgres16 postgres17 postgres18)
  if(TARGET rockhop_${name})
    get_target_property(major rockhop_${name} SERVER_MAJOR)
    get_target_property(minor rockhop_${name} SERVER_MINOR)
    string(TOUPPER ${name}_deb component)
    set(CPACK_DEBIAN_${component}_PACKAGE_NAME postgresql-${major}-rockhop)
    # The server's inline functions may call what only this minor version has.
    set(CPACK_DEBIAN_${component}_PACKAGE_DEPENDS "postgresql-${major} (>= ${major}.${minor})")
  endif()
endforeach()
include(CPack)
