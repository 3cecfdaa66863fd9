#include "integrator/aov/aov_layout.h"

#include <set>

#include "core/io/text.h"
#include "integrator/aov/aov_names.h"
#include "integrator/prelit/catcher_state.h"

namespace scrim {
namespace {

using Kind = AovLayout::Kind;
using Names = std::vector<std::string>;

/// EXR allows 255 bytes for a channel's whole name.
constexpr size_t longest_name = 200;
constexpr size_t most_names = 1024;

const Names rgb_suffixes{"R", "G", "B"};

/// The first lobe decides, as in alShaders. Between them these take every path.
const std::vector<Lpe> shading_expressions{
    {"background", "CB"},
    {"emission", "C."},
    {"direct_diffuse", "C<R.'diffuse'>."},
    {"indirect_diffuse", "C<R.'diffuse'>.+"},
    {"direct_backlight", "C<T.'backlight'>."},
    {"indirect_backlight", "C<T.'backlight'>.+"},
    {"direct_specular", "C<R.'specular'>."},
    {"indirect_specular", "C<R.'specular'>.+"},
    {"direct_specular_2", "C<R.'specular_2'>."},
    {"indirect_specular_2", "C<R.'specular_2'>.+"},
    {"sss", "C<T.'sss'>.+"},
    {"single_scatter", "C<T.'transmission'>?V.+"},
    {"refraction", "C.+"},
};

/// Makes users' names safe, and refuses two that would become the same.
class SafeNames {
public:
    SafeNames(std::string kind, Diagnostics& diagnostics)
        : kind_(std::move(kind)), diagnostics_(diagnostics) {}

    int number_of(const std::string& name, const Location& where) {
        const std::string safe = safe_name(name);
        const size_t index = std::ranges::find(safe_, safe) - safe_.begin();
        const std::string subject = "the " + kind_ + " " + in_quotes(name);
        if (index < safe_.size() && given_[index] != name) {
            throw InputError(where, subject + " and " + in_quotes(given_[index]) +
                                        " would both be written as " + in_quotes(safe) +
                                        "; rename one");
        }
        if (index < safe_.size()) return int(index);
        if (safe_.size() == most_names)
            throw InputError(where, subject + " is one more than the " +
                                        std::to_string(most_names) + " that a render can have");
        if (safe.size() > longest_name)
            throw InputError(where, subject + " is too long for an EXR");
        if (safe != name) diagnostics_.note(where, subject + " is written as " + in_quotes(safe));
        given_.push_back(name);
        safe_.push_back(safe);
        return int(index);
    }

    const Names& names() const { return safe_; }

private:
    std::string kind_;
    Diagnostics& diagnostics_;
    Names given_, safe_;
};

class LayoutBuilder {
public:
    LayoutBuilder(const Shot& shot, const AovRequest& request, AovLayout& layout,
                  Diagnostics& diagnostics)
        : shot_(shot),
          request_(request),
          layout_(layout),
          diagnostics_(diagnostics),
          groups_("light group", diagnostics) {}

    void build() {
        number_light_groups();
        if (layout_.is_prelit) take_channels(3);  // An accumulator's total.
        layout_.light_groups = add_set("light_groups", prefixed("light_group_", groups_.names()),
                                       rgb_suffixes, Kind::light, 3);
        add_shading();
        add_paths();
        layout_.shadow_groups =
            add_set("shadow_groups", prefixed("shadow_group_", groups_.names()),
                    {"R", "G", "B", "A"}, Kind::shadow, AovLayout::shadow_width);
        add_variance();
        add_prelit();
        add_data();
        add_id_mattes();
        add_named_values();
        add_catcher();
        refuse_unknown_names();
        if (shot_.settings.split_sum && (!layout_.subsets.empty() || layout_.shadow_groups >= 0))
            throw InputError(
                request_.where,
                "split_sum follows no paths, so it has no shading, path or shadow layers");
    }

private:
    static Names prefixed(const std::string& prefix, Names names) {
        for (std::string& name : names) name.insert(0, prefix);
        return names;
    }

    void number_light_groups() {
        // Names that clash are no error until they are used.
        const bool names_groups =
            !request_.paths.empty() ||
            std::ranges::any_of(request_.names, [](const std::string& name) {
                return name == "all" || name.find("group") != std::string::npos;
            });
        groups_.number_of("default", {});
        for (const LightPtr& light : shot_.scene.lights().all()) {
            const LightGroup& tag = light->group();
            const int group =
                tag.name.empty() || !names_groups ? 0 : groups_.number_of(tag.name, tag.where);
            const auto* area = dynamic_cast<const AreaLight*>(light.get());
            const Source source = dynamic_cast<const Environment*>(light.get()) != nullptr
                                      ? Source::environment
                                  : area != nullptr && !area->has_emitter() ? Source::object
                                                                            : Source::light;
            layout_.group_of_light.push_back(group);
            layout_.end_of_light.push_back(PathEvents::end(group, source));
            layout_.ray_mask_of_light.push_back(int(light->role()));
        }
        layout_.group_of_light.push_back(0);
        layout_.ray_mask_of_light.push_back(relit_world);
        layout_.end_of_light.push_back(PathEvents::end(0, Source::environment));
    }

    /// Also learns the two names, for the message about one that is not known.
    bool is_named(const std::string& set, const std::string& aov) {
        if (std::ranges::find(sets_, set) == sets_.end()) sets_.push_back(set);
        known_.insert({set, aov});
        return asks_for(set) || asks_for(aov);
    }

    /// What `all` stands for is fixed, since checkpoints and shards hold its channels.
    bool is_wanted(const std::string& set, const std::string& aov) {
        return is_named(set, aov) || asks_for("all");
    }

    bool asks_for(const std::string& name) const {
        return std::ranges::count(request_.names, name) > 0;
    }

    int take_channels(int count) {
        return std::exchange(layout_.channel_count, layout_.channel_count + count);
    }

    /// A set is collected whole if any of it is wanted.
    int add_set(const std::string& set, const Names& names, const Names& suffixes, Kind kind,
                int width, bool is_forced = false) {
        const size_t before = layout_.aovs.size();
        for (size_t index = 0; index < names.size(); ++index) {
            if (is_wanted(set, names[index]) || is_forced)
                layout_.aovs.push_back(
                    {names[index], suffixes, kind, layout_.channel_count + int(index) * width});
        }
        return layout_.aovs.size() == before ? -1 : take_channels(int(names.size()) * width);
    }

    void add_shading() {
        Names names;
        for (const Lpe& expression : shading_expressions) names.push_back(expression.name);
        int channel = add_set("shading", names, rgb_suffixes, Kind::light, 3);
        for (const std::string name : {"direct_diffuse", "indirect_diffuse"}) {
            if (!is_named("raw", name + "_raw")) continue;
            if (channel < 0) channel = take_channels(3 * int(names.size()));
            const auto index = int(std::ranges::find(names, name) - names.begin());
            layout_.aovs.push_back({name + "_raw", rgb_suffixes, Kind::raw, channel + 3 * index});
        }
        if (channel >= 0)
            layout_.subsets.push_back(
                {{shading_expressions, PathEvents(groups_.names())}, channel});
    }

    void add_paths() {
        const std::vector<Lpe>& paths = request_.paths;
        if (paths.empty()) return;
        SafeNames names("path layer", diagnostics_);
        for (const Lpe& path : paths) {
            if (path.name.empty() || path.name == "rest")
                throw InputError(path.where, R"(a path layer needs a name, and "rest" is taken)");
            if (names.number_of(path.name, path.where) != &path - paths.data())
                throw InputError(path.where,
                                 "there is already a path layer " + in_quotes(path.name));
        }
        names.number_of("rest", {});

        LpeAutomaton automaton(paths, PathEvents(groups_.names()));
        for (const Lpe& path : paths) {
            if (automaton.can_end_in(int(&path - paths.data()))) continue;
            diagnostics_.warn(path.where, "the path layer " + in_quotes(path.name) +
                                              " is black: its expression must run from C to a "
                                              "light, and match a path that no earlier one does");
        }
        const int channel =
            add_set("paths", prefixed("path_", names.names()), rgb_suffixes, Kind::light, 3, true);
        layout_.subsets.push_back({std::move(automaton), channel});
    }

    /// Every accumulator repeats the channels so far. Gains in `comp` need the whole set, so any
    /// AOV of light brings it along.
    void add_prelit() {
        std::vector<AovLayout::Aov> plate_aovs;
        for (AovLayout::Aov& aov : layout_.aovs) {
            if (aov.kind != Kind::light) continue;
            aov.takes_rest = aov.name == "light_group_default" || aov.name == "background" ||
                             aov.name == "path_rest";
            plate_aovs.push_back({"prelit_" + aov.name, rgb_suffixes, Kind::photographed,
                                  aov.channel, false, aov.takes_rest});
        }
        const bool is_needed = !plate_aovs.empty();
        for (const AovLayout::Aov& aov :
             {AovLayout::Aov{"plate", rgb_suffixes, Kind::photographed, 0, false, true},
              {"multiplier", rgb_suffixes, Kind::multiplier, 0, true},
              {"synthetic", {"R", "G", "B", "A"}, Kind::synthetic, 0}}) {
            if (is_wanted("prelit", aov.name) || is_needed) plate_aovs.push_back(aov);
        }
        if (layout_.is_prelit) {
            layout_.aovs.insert(layout_.aovs.end(), plate_aovs.begin(), plate_aovs.end());
            layout_.prelit = {layout_.channel_count};
            layout_.channel_count = layout_.prelit.of(PrelitChannel::count);
        } else if (std::ranges::any_of(request_.names, [](const std::string& name) {
                       return name == "prelit" || name == "plate" || name == "multiplier" ||
                              name == "synthetic";
                   })) {
            diagnostics_.warn(request_.where,
                              "the prelit layers are left out, since the scene has no plate and no "
                              "prelit material");
        }
    }

    void add_data_aov(const std::string& name, const Names& suffixes, SurfaceValue value,
                      bool is_filtered) {
        const int channel = take_channels(3);
        const Kind kind = value == SurfaceValue::albedo || value == SurfaceValue::diffuse_color
                              ? Kind::albedo
                          : value >= SurfaceValue::first_id ? Kind::id_matte
                          : is_filtered                     ? Kind::mean
                                                            : Kind::pixel_centre;
        layout_.aovs.push_back({name, suffixes, kind, channel, suffixes != rgb_suffixes});
        layout_.data_aovs.push_back({value, channel, is_filtered});
    }

    void add_data() {
        const auto add = [&](const std::string& name, const Names& suffixes, SurfaceValue value,
                             bool is_filtered) {
            const auto stands_for_it = [&](const NamedValue& named) {
                return named.value ==
                       (value == SurfaceValue::depth ? SurfaceValue::distance : value);
            };
            // Compositors take N.x and N.X for one channel.
            const bool is_taken =
                name != "albedo" && !suffixes.empty() &&
                std::ranges::count(request_.named_values, name, &NamedValue::name) > 0;
            if ((is_wanted("data", name) ||
                 std::ranges::any_of(request_.named_values, stands_for_it)) &&
                !is_taken)
                add_data_aov(name, suffixes, value, is_filtered);
        };
        add("Z", {}, SurfaceValue::depth, false);
        add("N", {"x", "y", "z"}, SurfaceValue::shading_normal, true);
        add("P", {"x", "y", "z"}, SurfaceValue::position, false);
        add("uv", {"u", "v", "a"}, SurfaceValue::uv, false);
        add("albedo", rgb_suffixes, SurfaceValue::albedo, true);
        if (is_named("raw", "diffuse_color") ||
            std::ranges::count(layout_.aovs, Kind::raw, &AovLayout::Aov::kind) > 0) {
            add_data_aov("diffuse_color", rgb_suffixes, SurfaceValue::diffuse_color, true);
            layout_.diffuse_color = layout_.aovs.back().channel;
        }
        if (is_named("motion", "motion"))
            add_data_aov("motion", {"x", "y", "z"}, SurfaceValue::motion, false);
        for (int index = 0; index < id_count; ++index) {
            const std::string name = "id_" + std::to_string(index + 1);
            if (is_wanted("id", name))
                add_data_aov(name, rgb_suffixes, SurfaceValue(int(SurfaceValue::first_id) + index),
                             true);
        }
    }

    void add_id_mattes() {
        for (const auto& [name, kind] : {std::pair("CryptoObject", Kind::object_mattes),
                                         {"CryptoMaterial", Kind::material_mattes}}) {
            if (!is_wanted("cryptomatte", name)) continue;
            layout_.aovs.push_back({name, {}, kind, -1, true});
            layout_.has_id_mattes = true;
        }
    }

    void add_variance() {
        if (!is_wanted("variance", "variance")) return;
        const SamplerSettings& sampler = shot_.sensor.sampler;
        layout_.run_count = std::min(AovLayout::most_runs, sampler.first_count());
        layout_.samples_in_all_runs = AovLayout::samples_in_runs(sampler);
        layout_.runs = take_channels(layout_.run_count * AovLayout::run_width);
        layout_.aovs.push_back({"variance", rgb_suffixes, Kind::variance, layout_.runs, true});
    }

    /// A PNG is made with its layer, so that is always there.
    void add_catcher() {
        if (!shot_.scene.visibility().has_catchers()) return;
        known_.insert("catcher");
        layout_.catcher = take_channels(int(CatcherChannel::count));
        layout_.aovs.push_back({"catcher", rgb_suffixes, Kind::catcher, layout_.catcher});
    }

    void add_named_values() {
        for (const NamedValue& named : request_.named_values) {
            if (named.name == "albedo" && named.value == SurfaceValue::albedo) continue;
            const auto clashes = [&](const AovLayout::Aov& aov) {
                return aov.name == named.name &&
                       std::ranges::find_first_of(aov.suffixes, named.suffixes) !=
                           aov.suffixes.end();
            };
            if (named.name.size() > longest_name || std::ranges::any_of(layout_.aovs, clashes))
                throw InputError(named.where,
                                 "the output " + in_quotes(named.name) + " needs another name");
            add_data_aov(named.name, named.suffixes, named.value, true);
        }
    }

    void refuse_unknown_names() const {
        Names groups{"light_group_default"};
        for (const LightPtr& light : shot_.scene.lights().all()) {
            const std::string aov = "light_group_" + safe_name(light->group().name);
            if (!light->group().name.empty() && std::ranges::count(groups, aov) == 0)
                groups.push_back(aov);
        }
        for (const std::string& name : request_.names) {
            if (name == "all" || known_.contains(name)) continue;
            throw InputError(request_.where, "there is no layer or set " + in_quotes(name) +
                                                 suggestion(name, {known_.begin(), known_.end()}) +
                                                 "\n    sets: all, " + join(sets_) +
                                                 "\n    light groups: " + join(groups));
        }
    }

    const Shot& shot_;
    const AovRequest& request_;
    AovLayout& layout_;
    Diagnostics& diagnostics_;
    SafeNames groups_;
    Names sets_;
    std::set<std::string> known_;
};

}  // namespace

AovLayout::AovLayout(const Shot& shot, const AovRequest& request, Diagnostics& diagnostics)
    : is_prelit(shot.scene.is_prelit()), is_deep(request.is_deep) {
    if (!request.empty() || is_prelit || shot.scene.visibility().has_catchers())
        LayoutBuilder(shot, request, *this, diagnostics).build();
}

AovLayout AovLayout::beauty_alone(const Shot& shot) {
    Diagnostics none;
    return {shot, {}, none};
}

bool is_shading_layer(const std::string& name) {
    return std::ranges::count(shading_expressions, name, &Lpe::name) > 0;
}

}  // namespace scrim
