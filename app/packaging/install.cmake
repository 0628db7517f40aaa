# What `cmake --install` and the .deb hold. Every path is relative, so any prefix will do.
include(CMakePackageConfigHelpers)
set(here ${CMAKE_CURRENT_LIST_DIR})
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/descry)

install(TARGETS descry)
install(TARGETS libdescry EXPORT descry-config)
install(EXPORT descry-config NAMESPACE descry:: DESTINATION ${package_folder})
write_basic_package_version_file(descry-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/descry-config-version.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH include_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${here}/descry.pc.in descry.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/descry.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES ${here}/descry.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${here}/descry.bash RENAME descry
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${here}/descry.zsh RENAME _descry
        DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES ${here}/descry.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
install(DIRECTORY sample-data DESTINATION ${CMAKE_INSTALL_DATADIR}/descry)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The descry authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Opens CSV, Stata, SPSS, SAS, Excel, Parquet and JSON files in a terminal, describes, tabulates,\njoins and pivots them, and exports the result. Includes the library libdescry.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The libraries that are loaded on first use do not show in the binary.
foreach(library ${loaded_libraries})
  execute_process(COMMAND dpkg-query --search "*/${library}" OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" package "${owner}")
  list(APPEND loaded_packages ${package})
endforeach()
list(JOIN loaded_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ncurses-term)
include(CPack)
