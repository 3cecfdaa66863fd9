#pragma once

#include <memory>

#include "core/image/image.h"

namespace scrim {

/// Open Image Denoise's filter for ray-traced light, set up for one picture's albedo and normals.
class Oidn {
public:
    /// Throws InputError, which says how to get the library, if it is missing.
    static void load();

    /// It can do without the normals, or without both.
    Oidn(const Window& window, std::vector<Rgbf> albedos, std::vector<Rgbf> normals, int threads);

    std::vector<Rgbf> run(const std::vector<Rgbf>& colors);

private:
    using Handle = std::unique_ptr<void, void (*)(void*)>;

    void check() const;

    std::vector<Rgbf> albedos_, normals_, colors_;
    Handle device_, filter_;
};

}  // namespace scrim
