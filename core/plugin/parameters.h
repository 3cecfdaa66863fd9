#pragma once

#include <optional>

#include "core/plugin/primvar_requests.h"
#include "core/plugin/property.h"
#include "core/plugin/timing.h"

namespace scrim {

class SearchPath;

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
    std::string name, kind, fallback, range, help;
};

/// What a plug-in is built from. Each call states a parameter's name, default, range and help, and
/// that one statement feeds the loader, its messages and the reference. Bad values throw
/// InputError.
class Parameters {
public:
    using Text = std::string_view;

    struct Origin {
        std::string type;
        std::string id;
        Location where;
        bool is_legacy = false;                   // From a file for Mitsuba 0.x.
        const SearchPath* search_path = nullptr;  // Null when only the reference is wanted.
        Timing timing;
    };

    Parameters(Origin origin, std::vector<Property> properties, Diagnostics& diagnostics);

    float number(Text name, float fallback, Range range, Text help);
    std::optional<float> optional_number(Text name, Range range, Text help);
    int integer(Text name, int fallback, Range range, Text help);
    std::optional<int> optional_integer(Text name, Range range, Text help);
    bool flag(Text name, bool fallback, Text help);
    std::string text(Text name, Text fallback, Text help);
    Vec3f vector(Text name, const Vec3f& fallback, Text help);
    Motion motion(Text name, Text help);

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

    /// The whole name and the value of each string whose name starts with `prefix`, in order.
    std::vector<std::pair<std::string, std::string>> texts_named_from(Text prefix, Text help);

    /// The path of a file that must be named and must exist. `####` in it stands for the frame.
    std::string file(Text name, Text help);
    std::optional<std::string> optional_file(Text name, Text help);

    /// For a parameter that `file` has read: the same file at another frame, or nothing if it has
    /// no frames.
    std::optional<std::string> file_at_frame(Text name, int frame) const;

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

    bool has(Text name) const;
    bool has_objects() const;

    /// Whether the parameter is given as this kind of `Value`.
    template <class T>
    bool holds(Text name) const {
        return has(name) && std::holds_alternative<T>(find(name)->value);
    }

    bool is_legacy() const { return origin_.is_legacy; }
    const Location& where() const { return origin_.where; }
    const Timing& timing() const { return origin_.timing; }
    PrimvarRequests& needs() { return needs_; }
    const Location& location_of(Text name) const;

    /// Messages begin with the object's name, or with the parameter's, so these read on from it.
    [[noreturn]] void fail(const std::string& problem) const;
    [[noreturn]] void fail(Text name, const std::string& problem) const;
    [[noreturn]] void refuse(const Object& nested, const std::string& problem) const;
    void warn(const std::string& problem) const;
    void warn(Text name, const std::string& problem) const;

    /// Notes those of these parameters that are given, although the others leave them no effect.
    void note_idle(const std::vector<std::string>& names, const std::string& because) const;

    /// Runs `load`, and blames an InputError from it on the parameter that named the file.
    auto loading(Text name, auto&& load) const {
        try {
            return load();
        } catch (const InputError& error) {
            throw InputError(location_of(name), error.what());
        }
    }

    /// Builds an object that a file of this one's describes, at `where`.
    ObjectPtr build_part(const Plugin& plugin, std::vector<Property> properties,
                         const Location& where) const;

    /// The path of a file that another file names, or nothing, with a warning.
    std::optional<std::string> file_beside(const Location& asked_at, const std::string& name) const;

    void warn_about_unread() const;
    const std::vector<ParameterDoc>& asked() const { return asked_; }

private:
    using Test = bool (*)(const Object&);

    template <class T>
    static bool is_a(const Object& object) {
        return dynamic_cast<const T*>(&object) != nullptr;
    }

    const Property* find(Text name) const;
    const Property* take(ParameterDoc doc);
    std::optional<double> take_number(ParameterDoc doc, Range range);
    std::optional<int> take_integer(ParameterDoc doc, Range range);
    std::vector<ObjectPtr> take_children(Text tag, Text help, Test matches);
    ObjectPtr take_object(Text name, Text tag, Text help, Test matches);
    ObjectPtr take_alternative(Text name, Text tag, Test matches);

    template <class T>
    T take_plain(const ParameterDoc& doc, const T& fallback);

    [[noreturn]] void fail_kind(const Property& given) const;

    std::string subject() const;
    std::string find_file(Text name, const std::string& given) const;
    Motion take_motion(const ParameterDoc& doc);

    Origin origin_;
    std::vector<Property> properties_;
    std::vector<bool> is_read_;
    std::vector<ParameterDoc> asked_;
    PrimvarRequests needs_;
    std::string alternative_tag_;  // Waiting for the plain read that follows `alternative`.
    bool took_alternative_ = false;
    Diagnostics& diagnostics_;
};

}  // namespace scrim
