# A relocatable installation, and a Debian package of it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dsfm)
install(TARGETS dsfm_convex dsfm_sfm EXPORT dsfm-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY lib/include/ sfm/include/ TYPE INCLUDE)
install(EXPORT dsfm-targets NAMESPACE dsfm:: DESTINATION ${package_dir})
write_basic_package_version_file(dsfm-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES packaging/dsfm-config.cmake ${PROJECT_BINARY_DIR}/dsfm-config-version.cmake
        DESTINATION ${package_dir})

# The Debian package goes to /usr, whose folders need not be those of CMAKE_INSTALL_PREFIX, so the
# .pc file names each folder by the way from its own.
foreach(folder LIBDIR INCLUDEDIR)
  file(RELATIVE_PATH pc_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_${folder}})
endforeach()
configure_file(packaging/dsfm.pc.in dsfm.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/dsfm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

if(DSFM_BUILD_TOOLS)
  add_custom_command(OUTPUT dsfm.1 DEPENDS dsfm packaging/manual.cmake
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:dsfm> -DVERSION=${PROJECT_VERSION}
            -DOUTPUT=dsfm.1 -P ${PROJECT_SOURCE_DIR}/packaging/manual.cmake)
  add_custom_target(dsfm-manual ALL DEPENDS dsfm.1)
  install(TARGETS dsfm)
  install(FILES ${PROJECT_BINARY_DIR}/dsfm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES packaging/completion.bash RENAME dsfm
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The dsfm project")
  set(CPACK_PACKAGE_DESCRIPTION "The dsfm command, and the C++ libraries dsfm::sfm and dsfm::convex.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libeigen3-dev, libfmt-dev, libtbb-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS libboost-graph-dev)
  include(CPack)
endif()
