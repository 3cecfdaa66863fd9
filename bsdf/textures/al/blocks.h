// The groups of parameters that alShaders' nodes share.
#pragma once

#include "bsdf/textures/node.h"

namespace scrim {

/// Where a pattern is looked up.
class PatternSpace {
public:
    enum class Kind { world, object, rest, uv };

    struct Spot {
        Vec3 point;
        Float width;  // Of the footprint, in the same units.
    };

    PatternSpace(Parameters& in, Kind usual = Kind::world, float usual_frequency = 1);

    Spot operator()(const Surface& at) const;

    /// A normal of the world, as it is in this space.
    Vec3 normal_of(const Surface& at, const Vec3& normal) const;

private:
    Vec3 point_at(const Surface& at) const;

    Kind kind_;
    std::optional<ColorInput> point_;
    ScalarInput frequency_;
};

/// The curves and ranges that shape a signal.
class Remap {
public:
    static constexpr std::array parameter_names{
        "rmp_input_min",    "rmp_input_max", "rmp_contrast",   "rmp_contrast_pivot",
        "rmp_bias",         "rmp_gain",      "rmp_output_min", "rmp_output_max",
        "rmp_clamp_enable", "rmp_clamp_min", "rmp_clamp_max",  "rmp_threshold"};

    explicit Remap(Parameters& in);

    Float operator()(Float signal, const Surface& at) const;

private:
    ScalarInput input_min_, input_max_, contrast_, pivot_, bias_, gain_, output_min_, output_max_;
    bool clamps_;
    ScalarInput clamp_min_, clamp_max_;
    bool stretches_;
};

/// A remapped signal that blends two colours.
class Palette {
public:
    explicit Palette(Parameters& in)
        : first_(read_values(in, "color1", Rgbf(0), "The colour where the signal is 0,")),
          second_(read_values(in, "color2", Rgbf(1), "and where it is 1.")),
          remap_(in) {}

    Rgb operator()(Float signal, const Surface& at) const {
        return mix(first_(at), second_(at), remap_(signal, at));
    }
    const Remap& remap() const { return remap_; }

private:
    ColorInput first_, second_;
    Remap remap_;
};

/// Layers of noise, each finer than the last.
class Octaves {
public:
    struct Octave {
        int index;
        Float frequency;
        Float detail;  // What the footprint leaves of it, from 0 to 1.

        /// The variance of the slopes that it has lost, over that of noise with a frequency of 1.
        Float lost_variance() const { return square(frequency) * (1 - square(detail)); }
    };

    Octaves(Parameters& in, int usual_count, float usual_lacunarity)
        : count_(in.integer("octaves", usual_count, {1, 32}, "Layers of noise.")),
          lacunarity_(in, "lacunarity", usual_lacunarity, positive,
                      "How much finer each is than the last.") {}

    int count() const { return count_; }

    void for_each(const Surface& at, Float width, auto&& visit) const {
        const Float lacunarity = lacunarity_(at);
        Float frequency = 1;
        for (int index = 0; index < count_; ++index, frequency *= lacunarity)
            visit(Octave{index, frequency, detail_left(width * frequency)});
    }

private:
    int count_;
    ScalarInput lacunarity_;
};

inline bool read_turbulent(Parameters& in) {
    return in.flag("turbulent", false, "Take the noise's absolute value.");
}

/// `value()`, fading to its mean as detail is lost. It is not called once none is left.
Float faded(Float detail, Float mean, auto&& value) {
    return any(detail > 0) ? select(detail > 0, mix(mean, Float(value()), detail), mean) : mean;
}

}  // namespace scrim
