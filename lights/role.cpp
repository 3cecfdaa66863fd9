#include "lights/role.h"

#include "core/plugin/parameters.h"

namespace scrim {
namespace {

const std::vector<std::string> role_names{"synthetic", "removed", "real"};

}  // namespace

std::string name_of(Role role) { return role_names[int(role) - 1]; }

std::optional<Role> read_role(Parameters& in, std::string_view usual) {
    const int index = in.optional_choice("role", role_names,
                                         "Its part in a [prelit render](prelit.md). By default " +
                                             std::string(usual) + ".")
                          .value_or(-1);
    return index < 0 ? std::nullopt : std::optional(Role(index + 1));
}

}  // namespace scrim
