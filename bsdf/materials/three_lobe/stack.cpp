#include "bsdf/lobes/gaussian_fresnel.h"
#include "bsdf/lobes/gaussian_table.h"
#include "bsdf/material.h"
#include "bsdf/materials/albedo_scaling.h"
#include "bsdf/materials/three_lobe/layer.h"

namespace scrim::three_lobe {
namespace {

using LayerPtr = std::shared_ptr<const Layer>;

/// One part of a record, tabulated by the view's Schlick weight. Most colours are linear in that.
template <Record T>
class ByView {
public:
    static constexpr int nodes = 33;

    void push(const T& record) {
        Row& row = rows_.emplace_back();
        for (int word = 0; word < word_count<T>; ++word) row[word] = get_word(record, word)[0];
    }

    T at(Float view_weight) const {
        const Float scaled = saturate(view_weight) * (nodes - 1);
        const Int node = min(Int(scaled), nodes - 2);
        const T low = gather_record<T>(rows_.data(), node);
        const T high = gather_record<T>(rows_.data(), node + 1);
        return make_record<T>([&](int word) {
            return mix(get_word(low, word), get_word(high, word), scaled - Float(node));
        });
    }

private:
    using Row = std::array<float, word_count<T>>;
    std::vector<Row> rows_;
};

/// Without those that cannot be seen.
std::vector<LayerPtr> visible(const std::vector<LayerPtr>& layers) {
    std::vector<LayerPtr> kept;
    for (const LayerPtr& layer : layers) {
        if (layer->presence().constant() == 1.F && !layer->is_coat()) kept.clear();
        if (layer->presence().constant() != 0.F) kept.push_back(layer);
    }
    return kept;
}

/// One layer is a stack too.
class Stack final : public Material {
public:
    explicit Stack(std::vector<LayerPtr> layers)
        : given_(std::move(layers)), layers_(visible(given_)) {
        const bool has_holes = layers_.empty() || layers_[0]->presence().constant() != 1.F;
        parts_.transmits = has_holes;
        bool is_see_through = has_holes;
        for (const LayerPtr& layer : layers_) {
            const Parts own = layer->parts();
            const bool is_coat = own.has_coats && &layer != layers_.data();
            parts_ = {parts_.has_coats || is_coat,
                      parts_.transmits || (own.transmits && (!is_coat || own.has_subsurface)),
                      parts_.has_subsurface || own.has_subsurface,
                      parts_.has_normals || own.has_normals,
                      parts_.conserves_energy || own.conserves_energy};
            is_see_through |= layer->is_see_through() && !is_coat;
            if (layer->is_anisotropic()) stretched_gaussian_normalisers();
        }
        round_gaussian_normalisers();
        traits_ = {.transmits = parts_.transmits,
                   .see_through = is_see_through ? MaterialTraits::SeeThrough::always
                                                 : MaterialTraits::SeeThrough::never,
                   .has_subsurface = parts_.has_subsurface,
                   .is_native = true};
        const bool is_anisotropic = std::ranges::any_of(layers_, &Layer::is_anisotropic);
        if (is_anisotropic) traits_.anisotropy = MaterialTraits::Anisotropy::in_lobes;
        if (parts_.conserves_energy) GaussianFresnel::prepare(is_anisotropic);
        // The highlights' true albedo is not linear in the view's Schlick weight.
        if (std::ranges::all_of(layers_, &Layer::is_uniform) && !parts_.conserves_energy)
            tabulate();
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        if (at.shading.mode == ShadingMode::subsurface_exit)
            return;  // The way out is plain diffuse.
        const SurfacePoint facing = at.facing_viewer();
        if (!is_tabulated_) return add_lobes_of(collapsed(at), parts_, facing, lobes);
        const Float view_weight = schlick_weight(facing.to_viewer.z);
        LayeredClosure closure;
        closure.front = fronts_.at(view_weight);
        if (parts_.has_coats) closure.coats = coats_.at(view_weight);
        if (parts_.transmits) closure.back = backs_.at(view_weight);
        add_lobes_of(closure, parts_, facing, lobes);
    }

    const std::vector<LayerPtr>& layers() const { return given_; }

private:
    LayeredClosure collapsed(const SurfacePoint& at) const {
        const SurfacePoint facing = at.facing_viewer();
        const Layering layering(schlick_weight(facing.to_viewer.z));
        LayeredClosure stack = LayeredClosure::hole();
        for (const LayerPtr& layer : layers_) {
            const Float presence = layer->presence()(at.surface);
            if (none(presence > 0)) continue;
            auto [upper, exit] = layer->at(at);
            if (layer->is_coat() && &layer != layers_.data())
                upper = layering.coated(stack, upper, exit);
            stack = all(presence == 1) ? upper : layering.blended(stack, upper, presence);
        }
        if (layers_.size() > 1 && (parts_.has_normals || parts_.conserves_energy))
            match_energy(stack, parts_, facing);
        return stack;
    }

    void tabulate() {
        for (int node = 0; node < ByView<Front>::nodes; ++node) {
            const Float cosine = 1 - std::pow(node_position(node, ByView<Front>::nodes), 0.2F);
            const LayeredClosure closure = collapsed(any_point({complement(cosine), 0, cosine}));
            fronts_.push(closure.front);
            coats_.push(closure.coats);
            backs_.push(closure.back);
        }
        is_tabulated_ = true;
    }

    std::vector<LayerPtr> given_, layers_;
    Parts parts_;
    bool is_tabulated_ = false;
    ByView<Front> fronts_;
    ByView<Highlights> coats_;
    ByView<Back> backs_;
};

ObjectPtr make_layer(Parameters& in) {
    return std::make_shared<Stack>(std::vector<LayerPtr>{std::make_shared<Layer>(in)});
}

ObjectPtr make_stack(Parameters& in) {
    const std::vector<MaterialPtr> materials =
        in.children<Material>("bsdf", "Its `three_lobe` layers, the bottom one first.");
    if (materials.empty()) in.fail("is empty; it needs at least one nested three_lobe");
    std::vector<LayerPtr> layers;
    for (const MaterialPtr& material : materials) {
        const auto* single = dynamic_cast<const Stack*>(material.get());
        if (single == nullptr || single->layers().size() != 1)
            in.refuse(*material, "can hold only three_lobe layers");
        layers.push_back(single->layers()[0]);
    }
    return std::make_shared<Stack>(std::move(layers));
}

}  // namespace
}  // namespace scrim::three_lobe

namespace scrim {

extern const Plugin three_lobe_plugin{"bsdf", "three_lobe",
                                      "Pixar's [three-lobe model](three_lobe.md), on both sides.",
                                      three_lobe::make_layer};
extern const Plugin three_lobe_stack_plugin{"bsdf", "three_lobe_stack",
                                            "Layers of `three_lobe`, which are lit as one.",
                                            three_lobe::make_stack};

}  // namespace scrim
