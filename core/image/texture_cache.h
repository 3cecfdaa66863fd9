#pragma once

#include <mutex>
#include <utility>

#include "core/image/oiio_module/interface.h"
#include "core/io/file.h"

namespace scrim {

/// A context's cache of image tiles. OpenImageIO is loaded only when the first image is opened.
class TextureCache {
public:
    static constexpr int least_megabytes = 10;

    explicit TextureCache(int megabytes) : megabytes_(megabytes) {}

    int megabytes() const { return megabytes_; }

    /// Tiles from before the file last changed are forgotten. Throws std::runtime_error with the
    /// cause alone.
    std::unique_ptr<CachedImage> open(const std::string& path) {
        const FileStamp now = FileStamp::of(path);
        {
            const std::scoped_lock lock(mutex_);
            if (!tiles_) tiles_ = oiio().make_tile_cache(megabytes_);
            FileStamp& known = opened_.try_emplace(path, now).first->second;
            if (std::exchange(known, now) != now) tiles_->forget(path);
        }
        return tiles_->open(path);
    }

private:
    int megabytes_;
    std::mutex mutex_;
    std::map<std::string, FileStamp> opened_;
    std::unique_ptr<TileCache> tiles_;
};

}  // namespace scrim
