#pragma once

#include <mutex>

#include "core/image/oiio_module/interface.h"

namespace scrim {

/// A context's cache of image tiles. OpenImageIO is loaded only when the first image is opened.
class TextureCache {
public:
    static constexpr int least_megabytes = 10;

    explicit TextureCache(int megabytes) : megabytes_(megabytes) {}

    int megabytes() const { return megabytes_; }

    /// Throws std::runtime_error with the cause alone.
    std::unique_ptr<CachedImage> open(const std::string& path) { return tiles().open(path); }

private:
    TileCache& tiles() {
        const std::scoped_lock lock(creating_);
        if (!tiles_) tiles_ = oiio().make_tile_cache(megabytes_);
        return *tiles_;
    }

    int megabytes_;
    std::mutex creating_;
    std::unique_ptr<TileCache> tiles_;
};

}  // namespace scrim
