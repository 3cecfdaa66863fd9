#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <span>

#include "core/color/working_space.h"

namespace scrim {

using ColorConversion = std::function<void(std::span<Rgbf>)>;

/// What an OpenColorIO config decides. Without one, light is linear Rec. 709 and OpenColorIO is
/// never loaded. The config is read when it is first needed, so all members throw InputError if it
/// is broken or lacks what is asked for.
class ColorConfig {
public:
    /// `path` is empty for none.
    explicit ColorConfig(std::string path);
    ~ColorConfig();

    const std::string& path() const { return path_; }
    bool is_managed() const { return !working_space().name().empty(); }
    const WorkingSpace& working_space() const;

    // The rest need a config.

    /// From the space that is named, or if that is empty, the one that the file rules give `file`.
    ColorConversion texture_conversion(const std::string& space, const std::string& file) const;

    bool has_space(const std::string& name) const;

    /// What the file rule that matches a file goes by, from the least telling.
    enum class Match { nothing, extension, name };
    Match match_of(const std::string& file) const;

    /// As DISPLAY/VIEW. `name` is that, a view of the default display, or empty for the default.
    std::string view_name(const std::string& name) const;

    /// From the working space to a screen's values.
    void apply_view(std::span<Rgbf> colors, const std::string& name) const;

private:
    class Opened;
    const Opened& opened() const;

    std::string path_;
    mutable std::mutex opening_;
    mutable std::unique_ptr<const Opened> opened_;
};

}  // namespace scrim
