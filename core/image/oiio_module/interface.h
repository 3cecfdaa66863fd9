// Debian's OpenImageIO brings some 250 libraries with it, OpenColorIO among them, which take half a
// second and 100 MB to load. So both sit in a module, which is opened only when one is needed.
// Everything in it throws std::runtime_error with the cause alone.
#pragma once

#include <functional>
#include <memory>

#include "core/image/formats.h"
#include "core/image/wrap.h"

namespace scrim {

/// Changes `count` colours in place, each of which is three floats.
using ColorProcessor = std::function<void(float* colors, size_t count)>;

/// An OpenColorIO config.
class OcioConfig {
public:
    struct View {
        std::string display, name;
    };

    virtual ~OcioConfig() = default;

    virtual std::vector<std::string> spaces() const = 0;

    /// The name of the space that a name, an alias or a role stands for.
    virtual std::optional<std::string> find_space(const std::string& name) const = 0;
    virtual std::string space_of_file(const std::string& path) const = 0;

    /// The default comes first.
    virtual std::vector<View> views() const = 0;

    virtual ColorProcessor conversion(const std::string& from, const std::string& to) const = 0;
    virtual ColorProcessor viewing(const std::string& from, const View& view) const = 0;
};

/// An image of which OpenImageIO's cache holds only the tiles in use, at the size they are seen at.
class CachedImage {
public:
    struct Query {
        float u, v;
        float width;  // Of the filter, in uv.
    };

    struct Answer {
        std::array<float, 4> value, along_u, along_v;
    };

    struct Style {
        Wrap wrap_u = Wrap::repeat, wrap_v = Wrap::repeat;
        bool is_nearest = false;
    };

    virtual ~CachedImage() = default;

    /// Its size and channels, without any pixels.
    virtual const StoredImage& header() const = 0;
    virtual bool is_tiled() const = 0;

    /// The channels of `header`, as stored. Threads may call this at once.
    virtual Answer look_up(const Query& query, const Style& style, bool wants_slopes) const = 0;
};

/// Shared with nothing else in the process. Its images keep it alive.
class TileCache {
public:
    virtual ~TileCache() = default;

    virtual std::unique_ptr<CachedImage> open(const std::string& path) = 0;
    virtual void forget(const std::string& path) = 0;
};

struct OiioModule {
    StoredImage (*read)(const std::string& path);

    void (*write)(const std::string& path, const Image& image, const std::string& extension);

    std::unique_ptr<OcioConfig> (*open_config)(const std::string& path);

    std::unique_ptr<TileCache> (*make_tile_cache)(int megabytes);
};

inline constexpr const char* oiio_module_file = "lib/libscrim_oiio.so";
inline constexpr const char* oiio_module_symbol = "scrim_oiio_module";

/// Opens the module on first use.
const OiioModule& oiio();

}  // namespace scrim
