// Debian's OpenImageIO brings some 250 libraries with it, OpenColorIO among them, which take half a
// second and 100 MB to load. So both sit in a module, which is opened only when one is needed.
// Everything in it throws std::runtime_error with the cause alone.
#pragma once

#include <functional>
#include <memory>

#include "core/image/image_reader.h"

namespace scrim {

/// Changes `count` colours in place, each of which is three floats.
using ColorProcessor = std::function<void(float* colors, size_t count)>;

/// An OpenColorIO config.
class OcioConfig {
public:
    struct View {
        std::string display, name;
    };

    struct FileRule {
        std::string space;
        size_t index;
        bool is_default;
    };

    virtual ~OcioConfig() = default;

    virtual std::vector<std::string> spaces() const = 0;

    /// The name of the space that a name, an alias or a role stands for.
    virtual std::optional<std::string> find_space(const std::string& name) const = 0;
    virtual FileRule rule_for(const std::string& path) const = 0;

    /// The default comes first.
    virtual std::vector<View> views() const = 0;

    virtual ColorProcessor conversion(const std::string& from, const std::string& to) const = 0;
    virtual ColorProcessor viewing(const std::string& from, const View& view) const = 0;
};

struct OiioModule {
    std::unique_ptr<ImageReader> (*open)(const std::string& path);

    /// `icc_profile` may be empty.
    void (*write)(const std::string& path, const Image& image, const std::string& extension,
                  const std::string& icc_profile);

    std::unique_ptr<OcioConfig> (*open_config)(const std::string& path);
};

inline constexpr const char* oiio_module_file = "lib/libscrim_oiio.so";
inline constexpr const char* oiio_module_symbol = "scrim_oiio_module";

/// Opens the module on first use.
const OiioModule& oiio();

}  // namespace scrim
