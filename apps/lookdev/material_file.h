#pragma once

#include "apps/session/settings_table.h"
#include "scene/compile/builder.h"

namespace scrim {

/// FILE, or FILE#NAME for one material of a MaterialX file or one variant of an asset.
struct MaterialName {
    explicit MaterialName(const std::string& text);

    bool is_materialx() const { return extension_of(path) == ".mtlx"; }
    bool is_asset() const;

    std::string path, inside;
};

/// The names of all the materials of a MaterialX file, or all the variants of an asset. Any other
/// name stands for itself. Throws InputError.
std::vector<std::string> materials_in(const std::string& text);

/// One material of a scene file or a MaterialX file, or a whole asset, with some of its parameters
/// changed.
class MaterialFile {
public:
    using Settings = std::vector<std::pair<std::string, double>>;

    /// A setting is for the `$name` that the file uses, or else for every bsdf that has such a
    /// parameter; ID.NAME is for one bsdf or texture. Throws InputError.
    MaterialFile(const std::string& material, const SceneOptions& given, const Settings& settings,
                 Diagnostics& diagnostics);

    /// Whether a setting of this name would change anything.
    bool has(const std::string& parameter) const;

    /// Every name that `has` knows without an id.
    std::vector<std::string> parameters() const;

    const SceneDescription& description() const { return scene_; }
    const std::set<std::string>& used_variables() const { return scene_.source().used_variables; }

    /// Null if it has an error, which is then reported. The files that it reads are added to
    /// `input_files`.
    BuiltObject build(const Context& context, std::vector<std::string>& input_files,
                      Diagnostics& diagnostics) const;

private:
    void set(const std::string& parameter, double value);

    SceneDescription scene_;
};

}  // namespace scrim
