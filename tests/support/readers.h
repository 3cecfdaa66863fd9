// Every parser of users' files behind one kind of call, for the property tests and the fuzzers.
#pragma once

#include <functional>
#include <map>
#include <string>

namespace scrim {

/// Each takes a path. It either throws InputError or reads something sound; anything else is a bug.
const std::map<std::string, std::function<void(const std::string&)>>& checked_readers();

/// A small valid file for the reader of that name.
std::string sample_for(const std::string& reader);

}  // namespace scrim
