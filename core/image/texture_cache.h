#pragma once

#include <mutex>

#include "core/image/clock_cache.h"
#include "core/image/decoder.h"
#include "core/runtime/diagnostics.h"
#include "scrim/file_stamp.h"

namespace scrim {

class MipMap;
class Texels;

/// A context's images. While one is in use, all who ask for the same file with the same encoding
/// share it, unless the file has changed. Threads may share the cache.
class TextureCache {
public:
    static constexpr int least_megabytes = 10;

    TextureCache(int megabytes, const ColorConfig& config);

    // These throw InputError.
    std::shared_ptr<const Texels> whole(const std::string& path, const Encoding& encoding);
    std::shared_ptr<const MipMap> mip_map(const std::string& path, const Encoding& encoding);

    /// How a file may be misread, for a command that takes it from no scene.
    std::vector<Diagnostic> warnings_about(const std::string& path, const Encoding& encoding);

    /// What has come to light since the MIP maps of these files were opened.
    std::vector<Diagnostic> warnings_about(const std::vector<FileStamp>& files);

private:
    template <class Image>
    struct Shared {
        std::mutex making;
        FileStamp stamp;
        std::weak_ptr<const Image> image;
    };

    template <class Image>
    using SharedImages = std::map<std::pair<std::string, Encoding>, Shared<Image>>;

    std::string key_of(const std::string& path) const;

    template <class Image>
    std::shared_ptr<const Image> share(SharedImages<Image>& images, const std::string& path,
                                       const Encoding& encoding, const auto& make);

    const ColorConfig& config_;
    std::shared_ptr<ClockCache> blocks_, open_files_;
    std::mutex mutex_;
    SharedImages<Texels> whole_;
    SharedImages<MipMap> mip_maps_;
};

}  // namespace scrim
