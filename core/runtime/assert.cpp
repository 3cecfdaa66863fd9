#include "core/runtime/assert.h"

#include <stdexcept>
#include <string>

namespace scrim {

void fail_assertion(const char* condition, const char* file, int line) {
    throw std::logic_error(std::string(file) + ":" + std::to_string(line) +
                           ": this is a bug in Scrim, which expected " + condition);
}

}  // namespace scrim
