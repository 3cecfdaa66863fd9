#pragma once

#include <memory>
#include <string_view>
#include <vector>

namespace scrim {

class Parameters;

/// Anything that a scene file can describe. It does not change once it is built.
class Object {
public:
    virtual ~Object() = default;
};

using ObjectPtr = std::shared_ptr<const Object>;

/// What `<tag type="type">` means. The reference in docs/ is made by calling `build` and recording
/// what it asks for, so read every parameter before checking or loading anything.
struct Plugin {
    std::string_view tag;
    std::string_view type;
    std::string_view summary;
    ObjectPtr (*build)(Parameters&);
};

/// The usual `build`: a constructor that takes the parameters.
template <class T>
ObjectPtr construct(Parameters& in) {
    return std::make_shared<T>(in);
}

using PluginList = std::vector<const Plugin*>;

/// Names a plug-in from another file, so that its line in a list is all that it needs there.
#define SCRIM_PLUGIN(name)        \
    [] {                          \
        extern const Plugin name; \
        return &(name);           \
    }()

}  // namespace scrim
