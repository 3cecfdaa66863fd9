// Settings as a command line and a fingerprint spell them. Parsers throw InputError.
#pragma once

#include "scrim/render_settings.h"

namespace scrim {

Resolution parse_resolution(const std::string& text);
Window parse_crop(const std::string& text);
Shard parse_shard(const std::string& text);

std::string text_of(const Resolution& size);
std::string text_of(const Window& crop);
std::string text_of(const Shard& shard);

}  // namespace scrim
