#include "core/image/texture_cache.h"

#include <filesystem>

#include "core/image/mip_map.h"

namespace scrim {

/// A process may have only about a thousand files open.
TextureCache::TextureCache(int megabytes, const ColorConfig& config)
    : config_(config),
      blocks_(std::make_shared<ClockCache>(size_t(megabytes) << 20)),
      open_files_(std::make_shared<ClockCache>(100)) {}

/// A colour config's file rules go by the name that is given.
std::string TextureCache::key_of(const std::string& path) const {
    std::error_code error;
    const std::string real = std::filesystem::canonical(path, error);
    return error || config_.is_managed() ? path : real;
}

template <class Image>
std::shared_ptr<const Image> TextureCache::share(SharedImages<Image>& images,
                                                 const std::string& path, const Encoding& encoding,
                                                 const auto& make) {
    const std::string key = key_of(path);
    std::unique_lock finding(mutex_);
    Shared<Image>& shared = images[{key, encoding}];
    finding.unlock();

    const std::scoped_lock lock(shared.making);
    const FileStamp now = FileStamp::of(key);
    std::shared_ptr<const Image> image = shared.stamp == now ? shared.image.lock() : nullptr;
    if (!image) shared.image = image = make();
    shared.stamp = now;
    return image;
}

std::shared_ptr<const Texels> TextureCache::whole(const std::string& path,
                                                  const Encoding& encoding) {
    return share(whole_, path, encoding, [&] {
        const StoredImage file = read_stored_image(path);
        return std::make_unique<const Texels>(file, Decoder(file, encoding, path, config_));
    });
}

std::shared_ptr<const MipMap> TextureCache::mip_map(const std::string& path,
                                                    const Encoding& encoding) {
    return share(mip_maps_, path, encoding, [&] {
        return std::make_unique<const MipMap>(path, encoding, config_, blocks_, open_files_);
    });
}

std::vector<Diagnostic> TextureCache::warnings_about(const std::string& path,
                                                     const Encoding& encoding) {
    Diagnostics found;
    const std::shared_ptr<const Texels> texels = whole(path, encoding);
    for (const std::string& warning : texels->header().warnings)
        found.warn({path}, warning, Code::bad_file);
    return found.entries();
}

std::vector<Diagnostic> TextureCache::warnings_about(const std::vector<FileStamp>& files) {
    Diagnostics found;
    const std::scoped_lock lock(mutex_);
    for (auto& [key, shared] : mip_maps_) {
        const std::scoped_lock made(shared.making);
        const std::shared_ptr<const MipMap> map = shared.image.lock();
        if (!map || !map->has_met_flaw()) continue;
        const auto file = std::ranges::find(
            files, key.first, [&](const FileStamp& other) { return key_of(other.path); });
        if (file != files.end())
            found.warn({file->path}, "it has a NaN or an infinity, which is taken as black",
                       Code::bad_file);
    }
    return found.entries();
}

}  // namespace scrim
