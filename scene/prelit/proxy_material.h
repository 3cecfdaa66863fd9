#pragma once

#include "bsdf/material.h"
#include "bsdf/textures/input.h"
#include "scene/prelit/projector.h"

namespace scrim {

/// One place where a proxy's photographed radiance may come from.
struct RadianceSource {
    ColorInput input;
    const Projector* projector = dynamic_cast<const Projector*>(input.texture().get());
};

using RadianceSources = std::vector<RadianceSource>;

/// The `prelit` material (Agland, Reid and Heckenberg 2018). It only describes the surface;
/// `integrator/prelit` shades it.
class ProxyMaterial final : public Material {
public:
    explicit ProxyMaterial(Parameters& in);

    /// What it is where no source has data.
    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override;
    Rgb fallback_albedo(const Surface& at) const { return fallback_albedo_(at); }

    /// What it would be without its gloss, if it were white.
    void add_white(const SurfacePoint& at, LobeStack& lobes) const;

    bool is_glossy() const { return is_glossy_; }
    void add_gloss(const SurfacePoint& at, LobeStack& lobes) const;

    const RadianceSources& sources_or(const RadianceSources& usual) const {
        return sources_.empty() ? usual : sources_;
    }
    float max_albedo() const { return max_albedo_; }
    const Location& where() const { return where_; }

private:
    RadianceSources sources_;
    ColorInput fallback_albedo_;
    float max_albedo_;
    ScalarInput roughness_, ior_;
    bool is_glossy_;
    Location where_;
};

/// Null for any other material.
inline const ProxyMaterial* as_proxy(const Material& material) {
    return material.traits().is_proxy ? static_cast<const ProxyMaterial*>(&material) : nullptr;
}

}  // namespace scrim
