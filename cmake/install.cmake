# The same layout as the build's, which can be moved as a whole.
include(CMakePackageConfigHelpers)

set_target_properties(scrim PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
install(TARGETS scrim scrim_oiio RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/scrim DESTINATION share)
install(TARGETS scrim_vdb RUNTIME DESTINATION lib)

install(TARGETS scrim_library EXPORT scrim LIBRARY DESTINATION lib)
install(DIRECTORY include/scrim DESTINATION include)
install(EXPORT scrim NAMESPACE scrim:: FILE scrimConfig.cmake DESTINATION lib/cmake/scrim)
write_basic_package_version_file(scrimConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/scrimConfigVersion.cmake DESTINATION lib/cmake/scrim)

install(DIRECTORY docs DESTINATION share/doc/scrim PATTERN scrim.1 EXCLUDE)
install(FILES README.md LICENSE DESTINATION share/doc/scrim)
install(FILES docs/scrim.1 DESTINATION share/man/man1)
install(FILES apps/cli/manual/completion.bash DESTINATION share/bash-completion/completions RENAME scrim)
