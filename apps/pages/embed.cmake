# Writes OUTPUT, a C++ file that defines web_files() from everything in the folder web.
file(GLOB paths ${CMAKE_CURRENT_LIST_DIR}/web/*)
set(entries "")
foreach(path IN LISTS paths)
    cmake_path(GET path FILENAME name)
    file(READ ${path} text)
    string(APPEND entries "{\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"apps/pages/page.h\"

const std::map<std::string, std::string_view>& scrim::web_files() {
    static const std::map<std::string, std::string_view> files{${entries}};
    return files;
}
")
