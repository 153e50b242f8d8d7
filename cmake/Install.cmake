# A relocatable installation, and a Debian package of it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dsfm)
install(TARGETS dsfm_convex dsfm_sfm EXPORT dsfm-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY lib/include/ sfm/include/ TYPE INCLUDE)
install(EXPORT dsfm-targets NAMESPACE dsfm:: DESTINATION ${package_dir})
write_basic_package_version_file(dsfm-config-version.cmake COMPATIBILITY AnyNewerVersion)

# What a program needs beside Eigen, to link with these libraries.
set(dependencies Threads)
set(pc_requires "")
if(NOT DSFM_HEADER_ONLY_FMT)
  list(APPEND dependencies fmt)
  string(APPEND pc_requires ", fmt >= 9")
endif()
if(TBB_FOUND)
  list(APPEND dependencies TBB)
  string(APPEND pc_requires ", tbb")
endif()
configure_file(packaging/dsfm-config.cmake.in install/dsfm-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/install/dsfm-config.cmake ${PROJECT_BINARY_DIR}/dsfm-config-version.cmake
        DESTINATION ${package_dir})

# The Debian package goes to /usr, whose folders need not be those of CMAKE_INSTALL_PREFIX, so the
# .pc file names each folder by the way from its own.
foreach(folder LIBDIR INCLUDEDIR)
  file(RELATIVE_PATH pc_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_${folder}})
endforeach()
configure_file(packaging/dsfm.pc.in dsfm.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/dsfm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# Each of these has CMake and pkg-config files of its own, so that only its users need what it needs.
set(libraries dsfm_convex dsfm_sfm)
if(DSFM_BUILD_IO)
  install(FILES packaging/FindNifti2.cmake packaging/FindUtf8proc.cmake DESTINATION ${package_dir})
endif()
foreach(folder tools/io tools/vision mpi)
  get_filename_component(part ${folder} NAME)
  if(TARGET dsfm_${part})
    list(APPEND libraries dsfm_${part})
    install(TARGETS dsfm_${part} EXPORT dsfm-${part}-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(DIRECTORY ${folder}/include/ TYPE INCLUDE)
    install(EXPORT dsfm-${part}-targets NAMESPACE dsfm:: DESTINATION ${package_dir})
    configure_file(packaging/dsfm-${part}.pc.in dsfm-${part}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/dsfm-${part}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  endif()
endforeach()

# Shared libraries are found from where their user lies, so that the installation can be moved.
if(BUILD_SHARED_LIBS)
  set_property(TARGET ${libraries} APPEND PROPERTY INSTALL_RPATH $ORIGIN)
  if(DSFM_BUILD_TOOLS)
    file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_property(TARGET dsfm APPEND PROPERTY INSTALL_RPATH $ORIGIN/${bin_to_lib})
  endif()
endif()

install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

if(DSFM_BUILD_TOOLS)
  install(TARGETS dsfm)
  if(NOT CMAKE_CROSSCOMPILING)
    install(FILES ${PROJECT_BINARY_DIR}/dsfm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
  install(FILES packaging/completion.bash RENAME dsfm
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The dsfm project")
  set(CPACK_PACKAGE_DESCRIPTION
      "The dsfm command, and the C++ libraries dsfm::sfm, dsfm::convex, dsfm::io and dsfm::vision.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libeigen3-dev, libfmt-dev, libtbb-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS
      "libboost-graph-dev, libexpat1-dev, libjpeg-dev, libnifti2-dev, libpng-dev, libtiff-dev, libutf8proc-dev, zlib1g-dev")
  include(CPack)
endif()
