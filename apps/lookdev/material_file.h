#pragma once

#include "scene/compile/loader.h"

namespace scrim {

/// A scene file that holds one material, with some of its parameters changed.
class MaterialFile {
public:
    using Settings = std::vector<std::pair<std::string, double>>;

    /// A setting is for the `$name` that the file uses, or else for every bsdf that has such a
    /// parameter; ID.NAME is for one bsdf or texture. Throws InputError.
    MaterialFile(const std::string& path, LoadOptions options, const Settings& settings,
                 Diagnostics& diagnostics);

    /// Whether a setting of this name would change anything.
    bool has(const std::string& parameter) const;

    /// Every name that `has` knows without an id.
    std::vector<std::string> parameters() const;

    const std::set<std::string>& used_variables() const { return document_.used_variables; }
    std::vector<std::string> input_files() const { return document_.search_path.found(); }

    /// Not built if it has a fault, which is then reported.
    Element build(Diagnostics& diagnostics);

private:
    void set(const std::string& parameter, double value);

    Document document_;
};

}  // namespace scrim
