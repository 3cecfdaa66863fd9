#include "core/image/color_config.h"

#include <filesystem>

#include "core/image/oiio_module/interface.h"
#include "core/io/text.h"
#include "scrim/diagnostic.h"

namespace scrim {
namespace {

std::string choice_of(std::vector<std::string> names) {
    std::ranges::transform(names, names.begin(), in_quotes);
    return "choose from " + join(names);
}

void process(const ColorProcessor& processor, std::span<Rgbf> colors) {
    static_assert(sizeof(Rgbf) == 3 * sizeof(float));
    processor(reinterpret_cast<float*>(colors.data()), colors.size());
}

std::string full_name(const OcioConfig::View& view) { return view.display + "/" + view.name; }

}  // namespace

class ColorConfig::Opened {
public:
    explicit Opened(std::string path) : path_(std::move(path)) {
        if (path_.empty()) return;
        const OiioModule& module = oiio();
        blaming("cannot be read", [&] { config_ = module.open_config(path_); });
        working_space_ = find_working_space();
    }

    const WorkingSpace& working_space() const { return working_space_; }
    const OcioConfig& config() const { return *config_; }

    ColorProcessor texture_conversion(const std::string& space, const std::string& file) const {
        const std::string source = space.empty() ? config_->rule_for(file).space : space;
        if (config_->find_space(source)) return conversion(source, working_space_.name());
        const std::string origin = space.empty() ? ", which its rules give " + in_quotes(file) : "";
        throw error("has no colour space " + in_quotes(source) + origin + "; " +
                    choice_of(config_->spaces()));
    }

    OcioConfig::View find_view(const std::string& name) const {
        const std::vector<OcioConfig::View> views = config_->views();
        if (views.empty()) throw error("has no displays, so only EXRs can be written");
        std::vector<std::string> known;
        for (const OcioConfig::View& view : views) {
            const bool is_on_default_display = view.display == views.front().display;
            if (name.empty() || lowercase(name) == lowercase(full_name(view)) ||
                (is_on_default_display && lowercase(name) == lowercase(view.name))) {
                return view;
            }
            known.push_back(is_on_default_display ? view.name : full_name(view));
        }
        throw error("has no view " + in_quotes(name) + "; " + choice_of(known));
    }

    void apply(const OcioConfig::View& view, std::span<Rgbf> colors) const {
        blaming("cannot show the view " + in_quotes(full_name(view)),
                [&] { process(config_->viewing(working_space_.name(), view), colors); });
    }

private:
    InputError error(const std::string& problem) const {
        return {{path_}, "the config that $OCIO names " + problem, Code::bad_file};
    }

    void blaming(const std::string& problem, const std::function<void()>& call) const {
        try {
            call();
        } catch (const std::runtime_error& cause) {
            throw error(problem + ": " + cause.what());
        }
    }

    ColorProcessor conversion(const std::string& from, const std::string& to) const {
        ColorProcessor processor;
        blaming("cannot convert " + in_quotes(from) + " to " + in_quotes(to),
                [&] { processor = config_->conversion(from, to); });
        return processor;
    }

    /// Throws unless one matrix does the whole conversion.
    Transform measure_matrix(const std::string& from, const std::string& to) const {
        const Rgbf probe(0.18F, 0.5F, 2);
        std::array colors{Rgbf(1, 0, 0), Rgbf(0, 1, 0), Rgbf(0, 0, 1), probe};
        process(conversion(from, to), colors);
        const auto axis = [&](int i) { return Vec3f(colors[i].r, colors[i].g, colors[i].b); };
        const Transform matrix{axis(0), axis(1), axis(2)};
        if (!(length(matrix.vector({probe.r, probe.g, probe.b}) - axis(3)) <
              0.01F * length(axis(3))))
            throw error("has the working space " + in_quotes(from) + ", which is not linear");
        return matrix;
    }

    /// A config ties its spaces to real colours only through the first two roles. Blender's has the
    /// third, and the ACES 1 configs name a space.
    std::optional<Chromaticities> derive_chromaticities(const std::string& space) const {
        const std::array<std::pair<std::string, Transform>, 4> roles{
            {{"aces_interchange", xyz_matrix(aces_ap0)},
             {"cie_xyz_d65_interchange", {}},
             {"XYZ", {}},
             {"ACES - ACES2065-1", xyz_matrix(aces_ap0)}}};
        for (const auto& [role, role_to_xyz] : roles) {
            if (config_->find_space(role))
                return identify_primaries(role_to_xyz * measure_matrix(space, role));
        }
        return std::nullopt;
    }

    WorkingSpace find_working_space() const {
        for (const char* role : {"rendering", "scene_linear"}) {
            if (const auto name = config_->find_space(role))
                return {*name, derive_chromaticities(*name)};
        }
        throw error("needs the role rendering or scene_linear; " + choice_of(config_->spaces()));
    }

    std::string path_;
    std::unique_ptr<OcioConfig> config_;
    WorkingSpace working_space_;
};

ColorConfig::ColorConfig(std::string path) : path_(std::move(path)) {}
ColorConfig::~ColorConfig() = default;

const ColorConfig::Opened& ColorConfig::opened() const {
    const std::scoped_lock lock(opening_);
    if (!opened_) opened_ = std::make_unique<const Opened>(path_);
    return *opened_;
}

const WorkingSpace& ColorConfig::working_space() const { return opened().working_space(); }

ColorConversion ColorConfig::texture_conversion(const std::string& space,
                                                const std::string& file) const {
    return [processor = opened().texture_conversion(space, file)](std::span<Rgbf> colors) {
        process(processor, colors);
    };
}

bool ColorConfig::has_space(const std::string& name) const {
    return opened().config().find_space(name).has_value();
}

ColorConfig::Match ColorConfig::match_of(const std::string& file) const {
    const OcioConfig::FileRule rule = opened().config().rule_for(file);
    if (rule.is_default) return Match::nothing;
    const std::string nameless = "/_" + std::filesystem::path(file).extension().string();
    return opened().config().rule_for(nameless).index == rule.index ? Match::extension
                                                                    : Match::name;
}

std::string ColorConfig::view_name(const std::string& name) const {
    return full_name(opened().find_view(name));
}

void ColorConfig::apply_view(std::span<Rgbf> colors, const std::string& name) const {
    opened().apply(opened().find_view(name), colors);
}

}  // namespace scrim
