#include "scene/formats/meshes/material_library.h"

#include "scene/formats/meshes/mtl_material.h"
#include "scene/formats/meshes/wavefront.h"

namespace scrim {
namespace {

/// An `mtllib` has one name, perhaps with spaces, or several.
std::vector<std::string> library_names(const std::string& statement) {
    std::vector<std::string> names;
    std::string_view rest = without_comment(statement);
    for (std::string_view word = take_word(rest), name; !word.empty(); word = take_word(rest)) {
        name = {name.empty() ? word.begin() : name.begin(), word.end()};
        const std::string lower = lowercase(word);
        if (!lower.ends_with(".mtl") && !lower.ends_with(".mtl\"") && !trimmed(rest).empty())
            continue;
        names.push_back(name_in(name));
        name = {};
    }
    return names;
}

class Libraries {
public:
    Libraries(const Parameters& in, Folders folders) : in_(in), folders_(std::move(folders)) {}

    /// The first of its files is searched first, and all of them before earlier statements'.
    void add(const ObjFile::Mention& statement) {
        const std::vector<std::string> names = in_.file_in(folders_, statement.name)
                                                   ? std::vector{statement.name}
                                                   : library_names(statement.name);
        std::ptrdiff_t added = 0;
        for (const std::string& name : names) {
            std::optional<std::string> path = in_.file_in(folders_, name);
            if (!path) path = in_.file_in(folders_, name.substr(name.find_last_of("/\\") + 1));
            if (path) {
                files_.insert(files_.begin() + added++,
                              in_.shared_files().get<MtlEntries>(
                                  *path, [&] { return read_mtl_file(*path); }));
            } else {
                remarks.warn(statement.where,
                             "cannot find " + in_quotes(name) + ", so it is left out",
                             Code::bad_file);
            }
        }
    }

    /// What follows a `#` in either name may have been meant as a comment.
    const MtlEntry* find(const std::string& name) const {
        const auto bare = [](const std::string& text) { return trimmed(without_comment(text)); };
        for (const auto& file : files_) {
            if (file->contains(name)) return &file->at(name);
        }
        for (const auto& file : files_) {
            for (const auto& [other, entry] : *file) {
                if (other == bare(name) || bare(other) == name) return &entry;
            }
        }
        return nullptr;
    }

    Diagnostics remarks;

private:
    const Parameters& in_;
    Folders folders_;
    std::vector<std::shared_ptr<const MtlEntries>> files_;  // In the order of searching.
};

}  // namespace

void add_from_libraries(const Parameters& in, const std::string& obj_path, const ObjFile& obj,
                        MaterialsByName& materials) {
    Folders folders = in.folders_of("filename");
    folders.insert(folders.begin(), folder_of(obj_path));
    folders.push_back(folder_of(in.where().file));
    Libraries libraries(in, folders);
    for (const ObjFile::Mention& statement : obj.material_libraries) libraries.add(statement);
    const bool has_all_files = libraries.remarks.entries().empty();

    std::set<std::string> tried{"", "(null)"};  // Blender's name for no material.
    for (const ObjFile::Part& part : obj.parts) {
        const auto& [name, where] = part.material;
        if (materials.contains(name) || !tried.insert(name).second) continue;
        if (const MtlEntry* entry = libraries.find(name)) {
            materials[name] = make_mtl_material(in, *entry, folders);
        } else if (has_all_files) {
            libraries.remarks.warn(where,
                                   "no .mtl file has the material " + in_quotes(name) +
                                       ", so its faces get the default",
                                   Code::bad_reference);
        }
    }
    in.report(libraries.remarks);
}

}  // namespace scrim
