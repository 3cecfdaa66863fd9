#pragma once

#include <optional>

#include "core/color/spectrum.h"
#include "core/io/file_finder.h"
#include "core/math/motion.h"
#include "core/plugin/argument.h"
#include "core/plugin/primvar_requests.h"
#include "core/plugin/retained.h"
#include "core/plugin/shared_files.h"
#include "scrim/context.h"

namespace scrim {

/// The values that a number may take, ends included.
struct Range {
    float low = -infinity;
    float high = infinity;
    bool excludes_low = false;

    bool contains(double value) const {
        return (excludes_low ? value > low : value >= low) && value <= high;
    }
    std::string describe() const;
};

inline constexpr Range any_number{};
inline constexpr Range unit_range{0, 1};
inline constexpr Range not_negative{0, infinity};
inline constexpr Range positive{0, infinity, true};

/// What a colour stands for, which decides its range and how a spectrum becomes RGB.
enum class ColorUse { reflectance, reflectance_or_more, light, coefficient, any_values };

/// One row of the reference.
struct ParameterDoc {
    std::string name, kind, fallback, range, help;  // An ignored one may have a neutral fallback.
};

/// What a plug-in is built from. Each call states a parameter's name, default, range and help, and
/// that one statement feeds the loader, its messages and the reference. Bad values throw
/// InputError.
class Parameters {
public:
    using Text = std::string_view;

    struct Origin {
        std::string type;  // Empty when only the schema is wanted.
        std::string id;
        Location where;
        Timing timing;
        RetainedResults* retained = nullptr;  // From the node's last build, and for its next.
        const SearchFolders* search_folders = nullptr;  // By default, the working folder.
        SharedFiles* shared_files = nullptr;
    };

    Parameters(const Context& context, Origin origin, std::vector<Argument> arguments,
               Diagnostics& diagnostics);

    float number(Text name, float fallback, Range range, Text help);
    std::optional<float> optional_number(Text name, Range range, Text help);
    int integer(Text name, int fallback, Range range, Text help);
    std::optional<int> optional_integer(Text name, Range range, Text help);
    bool flag(Text name, bool fallback, Text help);
    std::string text(Text name, Text fallback, Text help);
    Vec3f vector(Text name, const Vec3f& fallback, Text help);
    Motion motion(Text name, Text help);

    /// The same at all times. One that stands still has one key.
    Keyframes keyframes(Text name, Text help);

    /// For a parameter that `motion` has read: the map from where it puts things halfway through
    /// the shutter to where it does a frame later. Null unless motion vectors need one.
    std::shared_ptr<const Transform> step_to_next_frame(Text name) const;

    /// For what cannot be blurred: an `<animation>` gives where it is halfway through the shutter.
    Transform transform(Text name, Text help);
    Rgbf color(Text name, const Rgbf& fallback, ColorUse use, Text help);

    /// The position in `options` of the one that is named.
    int choice(Text name, Text fallback, const std::vector<std::string>& options, Text help);

    std::optional<int> optional_choice(Text name, const std::vector<std::string>& options,
                                       Text help);

    /// The same, for an enum whose members are in the order of `options`. The first is the default.
    template <class Enum>
    Enum choice(Text name, const std::vector<std::string>& options, Text help) {
        return Enum(choice(name, options.front(), options, help));
    }

    /// The same, for the rows of a table that each have a `name`.
    template <class Table>
    const auto& row_of(const Table& table, Text name, Text fallback, Text help) {
        std::vector<std::string> names;
        names.reserve(table.size());
        for (const auto& row : table) names.emplace_back(row.name);
        return table[choice(name, fallback, names, help)];
    }

    /// Null unless it is given. It must hold `T`, which is float or int32_t.
    template <class T>
    const Array* array(Text name, Text help) {
        return take_array(name, std::is_integral_v<T>, help);
    }

    /// The contents of a file, from an array of bytes.
    std::optional<std::string_view> bytes(Text name, Text help);

    /// The whole name of each value whose name starts with `prefix`, in order. The reference gets
    /// one row of this `kind` for all of them.
    std::vector<std::string> names_from(Text prefix, const char* kind, Text help);

    /// The path of a file that must be named and must exist. `####` in it stands for the frame.
    std::string file(Text name, Text help);
    std::optional<std::string> optional_file(Text name, Text help);

    /// For a parameter that `file` has read: whether it has frames, and the file of another.
    bool names_frames(Text name) const;
    std::string file_at_frame(Text name, int frame) const;

    /// The paths, by tile, that a name with `<UDIM>` in it stands for.
    std::map<int, std::string> tile_files(Text name, Text help);
    bool names_tiles(Text name) const;

    /// The nested objects of one class that no earlier call took, whatever their names.
    template <class T>
    std::vector<std::shared_ptr<const T>> children(Text tag, Text help) {
        std::vector<std::shared_ptr<const T>> found;
        for (const ObjectPtr& object : take_children(tag, help, &is_a<T>)) {
            found.push_back(std::static_pointer_cast<const T>(object));
        }
        return found;
    }

    /// The only one of those, or null.
    template <class T>
    std::shared_ptr<const T> child(Text tag, Text help) {
        const auto found = children<T>(tag, help);
        if (found.size() > 1)
            fail("takes one <" + std::string(tag) + ">, and has " + std::to_string(found.size()));
        return found.empty() ? nullptr : found.front();
    }

    /// The object given under `name`, or null if that is absent or anything else. For a parameter
    /// that is also read as a plain value; the reference then adds `tag` to its kind.
    template <class T>
    std::shared_ptr<const T> alternative(Text name, Text tag) {
        return std::static_pointer_cast<const T>(take_alternative(name, tag, &is_a<T>));
    }

    /// The object given under `name`, or null.
    template <class T>
    std::shared_ptr<const T> object(Text name, Text tag, Text help) {
        return std::static_pointer_cast<const T>(take_object(name, tag, help, &is_a<T>));
    }

    /// Accepts a parameter of Mitsuba's that cannot change our picture. `check` lists the reason.
    void ignore(Text name, Text reason);

    /// Accepts a parameter that would change the picture, and warns unless it is `neutral`.
    void ignore_unless(Text name, const Value& neutral, Text reason);

    bool has(Text name) const;
    bool has_objects() const;

    /// Whether the parameter is given as this kind of `Value`.
    template <class T>
    bool holds(Text name) const {
        return has(name) && std::holds_alternative<T>(find(name)->value);
    }

    bool holds_object(Text name) const { return has(name) && find(name)->object; }

    const Context& context() const { return context_; }
    const WorkingSpace& working_space() const;
    const Location& where() const { return origin_.where; }
    const Timing& timing() const;
    PrimvarRequests& needs() { return needs_; }
    const Location& location_of(Text name) const;

    /// Messages begin with the object's name, or with the parameter's, so these read on from it.
    [[noreturn]] void fail(const std::string& problem) const;
    [[noreturn]] void fail(Text name, const std::string& problem) const;
    [[noreturn]] void refuse(const Object& nested, const std::string& problem) const;
    void warn(const std::string& problem) const;
    void warn(Text name, const std::string& problem) const;

    /// Passes on what a reader says of a file.
    void report(const Diagnostics& remarks) const { diagnostics_.append(remarks); }

    /// Notes those of these parameters that are given, although the others leave them no effect.
    void note_idle(const std::vector<std::string>& names, const std::string& because) const;

    /// Runs `load`, and blames an InputError from it on the parameter that named the file.
    auto loading(Text name, auto&& load) const {
        try {
            return load();
        } catch (const InputError& error) {
            throw InputError({diagnostic(Severity::error, Code::bad_file, name, error.what())});
        }
    }

    SharedFiles& shared_files() const {
        return origin_.shared_files != nullptr ? *origin_.shared_files : own_files_;
    }

    /// `make()`, or what that gave when the node was last built, if only its nested objects or the
    /// parameters in `independent_of` have changed since. Read every parameter before this.
    template <class T>
    std::shared_ptr<const T> retained(std::initializer_list<Text> independent_of, auto&& make) {
        return std::static_pointer_cast<const T>(
            retain(typeid(T), independent_of, [&] { return std::make_shared<const T>(make()); }));
    }

    /// Builds an object that a file of this one's describes, at `where`.
    ObjectPtr build_part(const Plugin& plugin, std::vector<Argument> arguments,
                         const Location& where) const;

    /// The path of a file that another file names, if it is in one of these folders.
    std::optional<std::string> file_in(const Folders& folders, const std::string& name) const;

    /// Where the file that a parameter names is looked for first.
    const Folders& folders_of(Text name) const { return find(name)->folders; }

    void warn_about_unread() const;
    const std::vector<ParameterDoc>& asked() const { return asked_; }
    OutsideInputs outside_inputs() const;

private:
    using Test = bool (*)(const Object&);

    template <class T>
    static bool is_a(const Object& object) {
        if constexpr (std::is_same_v<T, Object>)
            return true;
        else
            return dynamic_cast<const T*>(&object) != nullptr;
    }

    const Argument* find(Text name) const;
    const Argument* take(ParameterDoc doc);
    std::optional<double> take_number(ParameterDoc doc, Range range);
    std::optional<int> take_integer(ParameterDoc doc, Range range);
    std::vector<ObjectPtr> take_children(Text tag, Text help, Test matches);
    ObjectPtr take_object(Text name, Text tag, Text help, Test matches);
    ObjectPtr take_alternative(Text name, Text tag, Test matches);

    const Array* take_array(Text name, bool holds_integers, Text help);
    std::shared_ptr<const void> retain(std::type_index type,
                                       std::initializer_list<Text> independent_of,
                                       const std::function<std::shared_ptr<const void>()>& make);

    template <class T>
    T take_plain(const ParameterDoc& doc, const T& fallback);

    [[noreturn]] void fail_kind(const Argument& given) const;

    /// About the parameter `name`, or the whole node if that is empty.
    Diagnostic diagnostic(Severity severity, Code code, Text name, std::string text) const;
    std::string subject() const;
    std::string subject(Text name) const;
    std::string find_file(Text name, const std::string& given) const;
    std::string require_file(Text name, const std::string& file) const;
    Motion take_motion(const ParameterDoc& doc);

    const Context& context_;
    Origin origin_;
    mutable FileFinder files_;
    mutable SharedFiles own_files_;
    mutable bool has_read_timing_ = false;
    std::vector<Argument> arguments_;
    std::vector<bool> is_read_;
    std::vector<ParameterDoc> asked_;
    PrimvarRequests needs_;
    std::string alternative_tag_;  // Waiting for the plain read that follows `alternative`.
    bool took_alternative_ = false;
    Diagnostics& diagnostics_;
};

}  // namespace scrim
