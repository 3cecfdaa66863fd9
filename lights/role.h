#pragma once

#include <optional>
#include <string>

namespace scrim {

class Parameters;

/// A prelit render holds two worlds: the set as it was photographed, and the final, relit picture.
/// These are their bits, in ray masks too. A shadow catcher needs both as well. Any other render
/// has only the relit one.
inline constexpr int relit_world = 1;
inline constexpr int photographed_world = 2;
inline constexpr int both_worlds = relit_world | photographed_world;

/// The worlds that a shape or light is in.
enum class Role { synthetic = relit_world, removed = photographed_world, real = both_worlds };

std::string name_of(Role role);

/// Nothing unless it is given. `usual` is the default, as the reference words it.
std::optional<Role> read_role(Parameters& in, std::string_view usual);

}  // namespace scrim
