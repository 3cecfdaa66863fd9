#include "core/plugin/parameters.h"

#include <filesystem>
#include <utility>

#include "core/image/color_config.h"
#include "core/io/frame_name.h"
#include "core/io/text.h"
#include "core/plugin/values.h"

namespace scrim {
namespace {

using std::string;

ParameterDoc make_doc(std::string_view name, const char* kind, string fallback, string range,
                      std::string_view help) {
    return {string(name), kind, std::move(fallback), std::move(range), string(help)};
}

string format_three(float a, float b, float c) {
    return join({format_number(a), format_number(b), format_number(c)});
}

string format_color(const Rgbf& c) {
    return c.r == c.g && c.g == c.b ? format_number(c.r) : format_three(c.r, c.g, c.b);
}

/// A spectrum that does not depend on its use has become a colour by then.
std::optional<double> as_number(const Value& value) {
    if (const auto* real = std::get_if<double>(&value)) return *real;
    if (const auto* whole = std::get_if<int64_t>(&value)) return double(*whole);
    if (const auto* flat = std::get_if<FlatSpectrum>(&value)) return flat->value;
    if (const auto* rgb = std::get_if<RgbColor>(&value))
        return rgb->r == rgb->g && rgb->g == rgb->b ? rgb->r : luminance(std::bit_cast<Rgbf>(*rgb));
    return std::nullopt;
}

std::optional<Rgbf> as_color(const Value& value, ColorUse use, const WorkingSpace& space) {
    if (const auto* rgb = std::get_if<RgbColor>(&value)) return std::bit_cast<Rgbf>(*rgb);
    if (const auto* vector = std::get_if<Vector>(&value);
        vector != nullptr && use == ColorUse::any_values)
        return std::bit_cast<Rgbf>(*vector);
    if (const auto* spectrum = std::get_if<Spectrum>(&value)) {
        const bool is_under_daylight =
            use == ColorUse::reflectance || use == ColorUse::reflectance_or_more;
        return is_under_daylight ? reflectance_to_rgb(*spectrum, space)
                                 : light_to_rgb(*spectrum, space);
    }
    const std::optional<double> grey = as_number(value);
    if (!grey) return std::nullopt;
    // A flat spectrum of light is illuminant E.
    const bool is_tinted = std::holds_alternative<FlatSpectrum>(value) && use == ColorUse::light;
    return (is_tinted ? space.from_xyz({1, 1, 1}) : Rgbf(1)) * float(*grey);
}

const string& spelling_of(const Property& given) {
    return given.spelling.empty() ? given.name : given.spelling;
}

/// A skin's matrices are made anew for each commit, so arrays go by their numbers too.
bool are_same_setting(const std::pair<string, Value>& old, const std::pair<string, Value>& now) {
    if (old == now) return true;
    const auto *before = std::get_if<Array>(&old.second), *after = std::get_if<Array>(&now.second);
    return old.first == now.first && before != nullptr && after != nullptr &&
           before->shape() == after->shape() && !before->floats().empty() &&
           std::ranges::equal(std::as_bytes(before->floats()), std::as_bytes(after->floats()));
}

const SearchFolders& working_folder() {
    static const SearchFolders folders({""});
    return folders;
}

string format_neutral(const Value& value) {
    if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
    if (const auto* text = std::get_if<string>(&value)) return in_quotes(*text);
    return format_number(float(as_number(value).value_or(0)));
}

}  // namespace

string Range::describe() const {
    const string from = format_number(low);
    if (high == infinity)
        return low == -infinity ? "" : (excludes_low ? "above " : "at least ") + from;
    if (low == -infinity) return "at most " + format_number(high);
    return (excludes_low ? "above " + from + ", up to " : "from " + from + " to ") +
           format_number(high);
}

Parameters::Parameters(const Context& context, Origin origin, std::vector<Argument> arguments,
                       Diagnostics& diagnostics)
    : context_(context),
      origin_(std::move(origin)),
      files_(origin_.search_folders != nullptr ? *origin_.search_folders : working_folder()),
      arguments_(std::move(arguments)),
      is_read_(arguments_.size()),
      diagnostics_(diagnostics) {
    asked_.reserve(32);  // Enough for a shape, of which there may be very many.
    for (Argument& given : arguments_) {
        if (given.where.file.empty()) given.where = where();
        if (given.object) continue;
        if (given.tag.empty()) given.tag = tag_of(given.value);
        if (const Argument* first = find(given.name); first != &given) {
            throw InputError(given.where,
                             subject() + " already has " + in_quotes(given.name) + ", from line " +
                                 std::to_string(first->where.line),
                             Code::bad_value);
        }
        if (const std::optional<string> flaw = flaw_in(given.value)) fail(given.name, *flaw);
        if (const auto* body = std::get_if<Blackbody>(&given.value))
            given.value = std::bit_cast<RgbColor>(
                light_to_rgb(blackbody(body->kelvin), working_space()) * body->scale);
    }
}

const WorkingSpace& Parameters::working_space() const { return context_.color().working_space(); }

const Timing& Parameters::timing() const {
    has_read_timing_ = true;
    return origin_.timing;
}

float Parameters::number(Text name, float fallback, Range range, Text help) {
    return float(
        take_number(make_doc(name, "number", format_number(fallback), range.describe(), help),
                    range)
            .value_or(fallback));
}

std::optional<float> Parameters::optional_number(Text name, Range range, Text help) {
    return take_number(make_doc(name, "number", "", range.describe(), help), range);
}

int Parameters::integer(Text name, int fallback, Range range, Text help) {
    return take_integer(make_doc(name, "integer", std::to_string(fallback), range.describe(), help),
                        range)
        .value_or(fallback);
}

std::optional<int> Parameters::optional_integer(Text name, Range range, Text help) {
    return take_integer(make_doc(name, "integer", "", range.describe(), help), range);
}

bool Parameters::flag(Text name, bool fallback, Text help) {
    return take_plain(make_doc(name, "boolean", fallback ? "true" : "false", "", help), fallback);
}

string Parameters::text(Text name, Text fallback, Text help) {
    return take_plain(make_doc(name, "string", string(fallback), "", help), string(fallback));
}

Vec3f Parameters::vector(Text name, const Vec3f& fallback, Text help) {
    return std::bit_cast<Vec3f>(
        take_plain(make_doc(name, "point or vector",
                            format_three(fallback.x, fallback.y, fallback.z), "", help),
                   std::bit_cast<Vector>(fallback)));
}

Motion Parameters::take_motion(const ParameterDoc& doc) {
    if (!holds<Animation>(doc.name)) return Motion(to_transform(take_plain(doc, Matrix{})));
    return {to_keyframes(take_plain(doc, Animation{})), timing().open(), timing().close()};
}

Motion Parameters::motion(Text name, Text help) {
    return take_motion(make_doc(name, "transform or animation", "identity", "", help));
}

Keyframes Parameters::keyframes(Text name, Text help) {
    const ParameterDoc doc = make_doc(name, "transform or animation", "identity", "", help);
    if (holds<Animation>(name)) return to_keyframes(take_plain(doc, Animation{}));
    return {{0, to_transform(take_plain(doc, Matrix{}))}};
}

std::shared_ptr<const Transform> Parameters::step_to_next_frame(Text name) const {
    if (!holds<Animation>(name) || !timing().needs_next_frame) return nullptr;
    const Keyframes keys = to_keyframes(std::get<Animation>(find(name)->value));
    const double middle = 0.5 * (timing().open() + timing().close());
    const Transform now = transform_at(keys, middle), next = transform_at(keys, middle + 1);
    if (rank_of(now) < 2) return nullptr;
    return std::make_shared<Transform>(
        (next.as<double>() * inverted(thickened(now, extent_of(now)).as<double>())).as<float>());
}

Transform Parameters::transform(Text name, Text help) {
    const Motion motion = take_motion(make_doc(name, "transform", "identity", "", help));
    if (motion.moves()) warn(name, "moves while the shutter is open, and is not blurred");
    return motion.middle();
}

Rgbf Parameters::color(Text name, const Rgbf& fallback, ColorUse use, Text help) {
    const Range range = use == ColorUse::reflectance  ? unit_range
                        : use == ColorUse::any_values ? any_number
                                                      : not_negative;
    const Argument* given =
        take(make_doc(name, "colour", format_color(fallback), range.describe(), help));
    if (given == nullptr) return fallback;
    const std::optional<Rgbf> color = as_color(given->value, use, working_space());
    if (!color) fail_kind(*given);
    const auto in_range = [&](const Rgbf& near) {
        return per_channel([&](float x) { return std::clamp(x, range.low, range.high); }, near);
    };
    if (given->is_rec709) return in_range(working_space().from_rec709(*color));
    if (given->scales_to_fit && min_channel(*color) >= 0 && max_channel(*color) > range.high) {
        warn(name, "is above 1, so it is scaled down, as Mitsuba 0.x would");
        return *color * (0.99F / max_channel(*color));
    }
    // Exporters' conversions between colour spaces overshoot a little.
    constexpr float slack = 5e-4F;
    if (!range.contains(std::min(min_channel(*color) + slack, range.high)) ||
        !range.contains(std::max(max_channel(*color) - slack, range.low))) {
        fail(name, "must be " + range.describe() + ", not " + format_color(*color));
    }
    return in_range(*color);
}

int Parameters::choice(Text name, Text fallback, const std::vector<string>& options, Text help) {
    const string given = take_plain(make_doc(name, "string", string(fallback), join(options), help),
                                    string(fallback));
    for (size_t index = 0; index < options.size(); ++index) {
        if (same_name(options[index], given)) return int(index);
    }
    fail(name, "cannot be " + in_quotes(given) + "; choose from " + join(options));
}

std::optional<int> Parameters::optional_choice(Text name, const std::vector<string>& options,
                                               Text help) {
    if (has(name)) return choice(name, "", options, help);
    asked_.push_back(make_doc(name, "string", "", join(options), help));
    return std::nullopt;
}

const Array* Parameters::take_array(Text name, bool holds_integers, Text help) {
    const Argument* given = take(
        make_doc(name, holds_integers ? "array of integers" : "array of floats", "", "", help));
    if (given == nullptr) return nullptr;
    const auto* array = std::get_if<Array>(&given->value);
    if (array == nullptr) fail_kind(*given);
    if (holds_integers ? array->integers().empty() : array->floats().empty())
        fail(name, holds_integers ? "must hold integers" : "must hold floats");
    return array;
}

std::optional<std::string_view> Parameters::bytes(Text name, Text help) {
    const Argument* given = take(make_doc(name, "array of bytes", "", "", help));
    if (given == nullptr) return std::nullopt;
    const auto* array = std::get_if<Array>(&given->value);
    if (array == nullptr || array->bytes().empty()) fail_kind(*given);
    return array->bytes();
}

std::vector<string> Parameters::names_from(Text prefix, const char* kind, Text help) {
    asked_.push_back(make_doc(string(prefix) + "NAME", kind, "", "", help));
    std::vector<string> names;
    for (const Argument& given : arguments_) {
        if (lowercase(given.name).starts_with(prefix)) names.push_back(given.name);
    }
    return names;
}

string Parameters::file(Text name, Text help) {
    const string given = take_plain(make_doc(name, "string", "required", "", help), string());
    if (origin_.type.empty()) return "";
    if (!has(name)) fail("needs " + in_quotes(name));
    return find_file(name, given);
}

std::optional<string> Parameters::optional_file(Text name, Text help) {
    const string given = take_plain(make_doc(name, "string", "", "", help), string());
    if (!has(name)) return std::nullopt;
    return find_file(name, given);
}

string Parameters::find_file(Text name, const string& given) const {
    if (names_frames(name)) return file_at_frame(name, timing().frame.value_or(0));
    return require_file(name, given);
}

string Parameters::require_file(Text name, const string& file) const {
    if (std::optional<string> path = files_.find(file, folders_of(name))) return std::move(*path);
    throw InputError(
        {diagnostic(Severity::error, Code::bad_file, name,
                    files_.not_found(file, folders_of(name)) + ", for " + subject(name))});
}

bool Parameters::names_frames(Text name) const {
    if (!holds<string>(name)) return false;
    const auto& given = std::get<string>(find(name)->value);
    return has_frame_number(given) && !files_.find(given, folders_of(name));
}

string Parameters::file_at_frame(Text name, int frame) const {
    const auto& given = std::get<string>(find(name)->value);
    const string numbered = with_frame_number(given, frame);
    if (!timing().frame && !files_.find(numbered, folders_of(name)))
        fail(name,
             "is " + in_quotes(given) +
                 ", which cannot be found; if it is a sequence, choose from it with --frames");
    return require_file(name, numbered);
}

bool Parameters::names_tiles(Text name) const {
    return holds<string>(name) &&
           std::get<string>(find(name)->value).find(udim_mark) != string::npos;
}

std::map<int, string> Parameters::tile_files(Text name, Text help) {
    const string given = take_plain(make_doc(name, "string", "required", "", help), string());
    const string pattern = has_frame_number(given) && timing().frame
                               ? with_frame_number(given, *timing().frame)
                               : given;
    std::vector<string> names(1000);
    for (size_t place = 0; place < names.size(); ++place)
        names[place] = with_udim_tile(pattern, first_udim_tile + int(place));
    std::map<int, string> paths;
    for (const auto& [place, path] : files_.find_set(names, folders_of(name)))
        paths[first_udim_tile + place] = path;
    if (paths.empty())
        fail(name, "names no tile that exists, such as " +
                       in_quotes(with_udim_tile(given, first_udim_tile)));
    return paths;
}

void Parameters::ignore(Text name, Text reason) {
    if (const Argument* given = take(make_doc(name, "ignored", "", "", reason))) {
        diagnostics_.add(diagnostic(Severity::note, Code::no_effect, name,
                                    subject(given->name) + " changes nothing. " + string(reason)));
    }
}

void Parameters::ignore_unless(Text name, const Value& neutral, Text reason) {
    const Argument* given = take(make_doc(name, "ignored", format_neutral(neutral), "", reason));
    if (given == nullptr) return;
    const bool is_comparable =
        given->value.index() == neutral.index() || (as_number(given->value) && as_number(neutral));
    if (is_comparable && same_name(format_neutral(given->value), format_neutral(neutral))) return;
    diagnostics_.add(diagnostic(Severity::warning, Code::no_effect, name,
                                subject(given->name) + " is not followed. " + string(reason)));
}

bool Parameters::has(Text name) const { return find(name) != nullptr; }

void Parameters::fail(const string& problem) const {
    throw InputError({diagnostic(Severity::error, Code::other, "", subject() + " " + problem)});
}

void Parameters::fail(Text name, const string& problem) const {
    throw InputError(
        {diagnostic(Severity::error, Code::bad_value, name, subject(name) + " " + problem)});
}

void Parameters::warn(Text name, const string& problem) const {
    diagnostics_.add(
        diagnostic(Severity::warning, Code::other, name, subject(name) + " " + problem));
}

bool Parameters::has_objects() const {
    return std::ranges::any_of(arguments_,
                               [](const Argument& given) { return given.object != nullptr; });
}

void Parameters::refuse(const Object& nested, const string& problem) const {
    for (const Argument& given : arguments_) {
        if (given.object.get() == &nested)
            throw InputError(given.where,
                             subject() + " " + problem + ", not " + in_quotes(given.type),
                             Code::bad_value);
    }
    fail(problem);
}

void Parameters::warn(const string& problem) const {
    diagnostics_.add(diagnostic(Severity::warning, Code::other, "", subject() + " " + problem));
}

void Parameters::note_idle(const std::vector<string>& names, const string& because) const {
    for (const string& name : names) {
        // An asset's parameters are its reader's words, and not the user's.
        if (const Argument* given = find(name); given != nullptr && given->where.part.empty())
            diagnostics_.add(
                diagnostic(Severity::note, Code::no_effect, name,
                           subject(given->name) + " changes nothing, since " + because));
    }
}

ObjectPtr Parameters::build_part(const Plugin& plugin, std::vector<Argument> arguments,
                                 const Location& where) const {
    Parameters part(context_,
                    {.type = string(plugin.type),
                     .where = where,
                     .timing = origin_.timing,
                     .search_folders = origin_.search_folders,
                     .shared_files = origin_.shared_files},
                    std::move(arguments), diagnostics_);
    ObjectPtr object = plugin.build(part);
    files_.add_stamps(part.files_.stamps(), part.files_.misses());
    has_read_timing_ |= part.has_read_timing_;
    return object;
}

std::shared_ptr<const void> Parameters::retain(
    std::type_index type, std::initializer_list<Text> independent_of,
    const std::function<std::shared_ptr<const void>()>& make) {
    if (origin_.retained == nullptr) return make();
    std::vector<std::pair<string, Value>> values;
    for (const Argument& given : arguments_) {
        const auto is_it = [&](Text name) { return same_name(name, given.name); };
        if (given.object || std::ranges::any_of(independent_of, is_it)) continue;
        values.emplace_back(given.name, given.value);
        for (const string& folder : given.folders) values.emplace_back(given.name, folder);
    }
    Retained& kept = (*origin_.retained)[type];
    if (kept.result && std::ranges::equal(kept.values, values, are_same_setting) &&
        kept.inputs.are_current(origin_.timing)) {
        has_read_timing_ |= kept.inputs.timing.has_value();
        files_.add_stamps(kept.inputs.files, kept.inputs.misses);
        diagnostics_.append(kept.diagnostics);
        return kept.result;
    }
    kept = {};
    const size_t earlier = diagnostics_.entries().size();
    kept = {make(), std::move(values), outside_inputs()};
    for (const Diagnostic& entry : std::span(diagnostics_.entries()).subspan(earlier))
        kept.diagnostics.add(entry);
    return kept.result;
}

OutsideInputs Parameters::outside_inputs() const {
    return {without_repeats(files_.stamps()), without_repeats(files_.misses()),
            has_read_timing_ ? std::optional(origin_.timing) : std::nullopt};
}

std::optional<string> Parameters::file_in(const Folders& folders, const string& name) const {
    Folders absolute;  // So that the path means the same to a part, wherever that looks.
    for (const string& folder : folders)
        absolute.push_back(std::filesystem::current_path() / folder);
    return files_.find_in(name, absolute);
}

void Parameters::warn_about_unread() const {
    std::vector<string> known;
    for (const ParameterDoc& doc : asked_) {
        if (!doc.name.starts_with('<')) known.push_back(doc.name);
    }
    for (size_t index = 0; index < arguments_.size(); ++index) {
        if (is_read_[index]) continue;
        const Argument& unread = arguments_[index];
        const bool names_a_slot =
            std::ranges::count(asked_, "<" + unread.name + ">", &ParameterDoc::name) > 0;
        const bool is_named = !unread.name.empty() && find(unread.name) == &unread && !names_a_slot;
        diagnostics_.add({Severity::warning, Code::unknown_parameter, unread.where, origin_.id,
                          unread.name,
                          is_named ? subject() + " has no parameter " + in_quotes(unread.name) +
                                         suggestion(unread.name, known)
                                   : subject() + " has no use for this <" + unread.tag + ">" +
                                         (names_a_slot ? " as its " + unread.name : "")});
    }
}

const Argument* Parameters::find(Text name) const {
    for (const Argument& given : arguments_) {
        if (same_name(given.name, name)) return &given;
    }
    return nullptr;
}

const Argument* Parameters::take(ParameterDoc doc) {
    if (!alternative_tag_.empty()) doc.kind += " or " + std::exchange(alternative_tag_, "");
    const Argument* given = find(doc.name);
    asked_.push_back(std::move(doc));
    if (given != nullptr) is_read_[size_t(given - arguments_.data())] = true;
    return std::exchange(took_alternative_, false) ? nullptr : given;
}

template <class T>
T Parameters::take_plain(const ParameterDoc& doc, const T& fallback) {
    const Argument* given = take(doc);
    if (given == nullptr) return fallback;
    if (!std::holds_alternative<T>(given->value)) fail_kind(*given);
    return std::get<T>(given->value);
}

std::optional<double> Parameters::take_number(ParameterDoc doc, Range range) {
    const Argument* given = take(std::move(doc));
    if (given == nullptr) return std::nullopt;
    const std::optional<double> value = as_number(given->value);
    if (!value) fail_kind(*given);
    if (!range.contains(float(*value))) {
        fail(given->name, "must be " + range.describe() + ", not " + format_number(float(*value)));
    }
    return value;
}

std::optional<int> Parameters::take_integer(ParameterDoc doc, Range range) {
    const std::optional<double> value = take_number(std::move(doc), range);
    if (!value) return std::nullopt;
    if (*value != std::trunc(*value) || std::abs(*value) > std::numeric_limits<int>::max()) {
        fail(asked_.back().name,
             "must be a whole number that fits 32 bits, not " + format_number(float(*value)));
    }
    return int(*value);
}

std::vector<ObjectPtr> Parameters::take_children(Text tag, Text help, Test matches) {
    if (!help.empty()) asked_.push_back(make_doc("<" + string(tag) + ">", "nested", "", "", help));
    std::vector<ObjectPtr> found;
    for (size_t index = 0; index < arguments_.size(); ++index) {
        const Object* object = arguments_[index].object.get();
        if (is_read_[index] || object == nullptr || !matches(*object)) continue;
        is_read_[index] = true;
        found.push_back(arguments_[index].object);
    }
    return found;
}

ObjectPtr Parameters::take_object(Text name, Text tag, Text help, Test matches) {
    const Argument* given = take(make_doc(name, string(tag).c_str(), "", "", help));
    if (given == nullptr) return nullptr;
    if (!given->object || !matches(*given->object)) fail_kind(*given);
    return given->object;
}

ObjectPtr Parameters::take_alternative(Text name, Text tag, Test matches) {
    const Argument* given = find(name);
    const Object* object = given != nullptr ? given->object.get() : nullptr;
    alternative_tag_ = tag;
    took_alternative_ = object != nullptr && matches(*object);
    return took_alternative_ ? given->object : nullptr;
}

void Parameters::fail_kind(const Argument& given) const {
    const string& kind = asked_.back().kind;
    fail(given.name,
         (kind.starts_with('i') || kind.starts_with('a') ? "must be an " : "must be a ") + kind +
             ", not <" + given.tag + ">");
}

const Location& Parameters::location_of(Text name) const {
    const Argument* given = find(name);
    return given != nullptr ? given->where : where();
}

Diagnostic Parameters::diagnostic(Severity severity, Code code, Text name, string text) const {
    const Argument* given = name.empty() ? nullptr : find(name);
    return {severity,
            code,
            given != nullptr ? given->where : where(),
            origin_.id,
            given != nullptr ? spelling_of(*given) : string(name),
            std::move(text)};
}

string Parameters::subject(Text name) const {
    const Argument* given = find(name);
    const bool is_renamed = given != nullptr && !given->spelling.empty();
    return in_quotes(is_renamed ? given->spelling : name) + " of " + subject();
}

string Parameters::subject() const {
    return origin_.id.empty() ? origin_.type : origin_.type + " " + in_quotes(origin_.id);
}

}  // namespace scrim
