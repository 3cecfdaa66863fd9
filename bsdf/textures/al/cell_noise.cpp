#include "bsdf/textures/al/blocks.h"
#include "bsdf/textures/noise/lattice.h"
#include "bsdf/textures/noise/noise.h"

namespace scrim {
namespace {

class AlCellNoise final : public TextureNode {
public:
    explicit AlCellNoise(Parameters& in)
        : has_chips_(
              in.choice(
                  "mode", "features", {"features", "chips"},
                  "A signal that is 0 on the cells' borders, or a flat colour for each cell.") ==
              1),
          space_(in),
          octaves_(in, 1, 2.121F),
          randomness_(in, "randomness", 1, unit_range, "0 gives a regular grid."),
          palette_(in),
          blends_chips_(in.flag("smooth_chips", false,
                                "Move each chip's colour part of the way to the one before it.")),
          has_any_colors_(in.flag("random_chips", false, "Give chips any colour at all.")) {
        const std::array<Rgbf, 5> granite{{{0.383F, 0.318F, 0.252F},
                                           {0.383F, 0.191F, 0.01F},
                                           {0.635F, 0.612F, 0.563F},
                                           {0.509F, 0.361F, 0.213F},
                                           {0.593F, 0.472F, 0.248F}}};
        std::vector<std::string> chip_names{"smooth_chips", "random_chips"};
        for (const Rgbf& usual : granite) {
            const std::string number = std::to_string(chips_.size() + 1);
            chip_names.insert(chip_names.end(), {"chip_color" + number, "chip_prob" + number});
            chips_.push_back({read_values(in, "chip_color" + number, usual, "A colour for chips,"),
                              ScalarInput(in, "chip_prob" + number, 1, not_negative,
                                          "and how often it is drawn.")});
        }
        std::vector<std::string> feature_names{"color1", "color2", "octaves", "lacunarity"};
        for (const char* name : Remap::parameter_names) feature_names.emplace_back(name);
        in.note_idle(has_chips_ ? feature_names : chip_names, "of its mode");
    }

    Rgb color(const Surface& at) const override {
        constexpr float mean_gap = 0.197F, slope_variance = 1.48F;
        const PatternSpace::Spot spot = space_(at);
        const Float randomness = randomness_(at);
        if (has_chips_)
            return chip_color(at, nearest_cell_points(spot.point, randomness, 1)[0].bits,
                              detail_left(spot.width));
        Float total = 0, lost = 0;
        octaves_.for_each(at, spot.width, [&](const Octaves::Octave& octave) {
            total += faded(octave.detail, mean_gap, [&] {
                const auto nearest =
                    nearest_cell_points(spot.point * octave.frequency, randomness, 2);
                return nearest[1].distance - nearest[0].distance;
            });
            lost += octave.lost_variance();
        });
        total += step_in_lost_detail(at, spot.point,
                                     [&] { return slope_variance * lost * square(spot.width); });
        return palette_(total / octaves_.count(), at);
    }

private:
    struct Chip {
        ColorInput color;
        ScalarInput weight;
    };

    Rgb chip_color(const Surface& at, UInt bits, Float detail) const {
        const Vec3 u = point_from(bits);
        if (has_any_colors_) return mix(Rgb(0.5F), as_rgb(u), detail);
        Float total = 0, below = 0;
        for (const Chip& chip : chips_) total += chip.weight(at);
        Rgb picked(0), mean(0), previous = chips_.front().color(at);
        for (const Chip& chip : chips_) {
            const Rgb own = chip.color(at);
            const Float share = where(total > 0, chip.weight(at) / total);
            picked = select((u.x >= below) & (share > 0),
                            blends_chips_ ? mix(own, previous, u.y) : own, picked);
            mean += (blends_chips_ ? mix(own, previous, 0.5F) : own) * share;
            below += share;
            previous = own;
        }
        return mix(mean, picked, detail);
    }

    bool has_chips_;
    PatternSpace space_;
    Octaves octaves_;
    ScalarInput randomness_;
    Palette palette_;
    bool blends_chips_, has_any_colors_;
    std::vector<Chip> chips_;
};

}  // namespace

extern const Plugin al_cell_noise_plugin{"texture", "al_cell_noise", "Worley's cells.",
                                         construct<AlCellNoise>};

}  // namespace scrim
