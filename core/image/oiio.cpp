#include <dlfcn.h>

#include <stdexcept>

#include "core/image/oiio_module/interface.h"

namespace scrim {

const OiioModule& oiio() {
    static const OiioModule& module = *[] {
        void* library = dlopen(oiio_module_file, RTLD_LAZY);
        void* symbol = library != nullptr ? dlsym(library, oiio_module_symbol) : nullptr;
        if (symbol == nullptr) {
            throw std::runtime_error(std::string("scrim: cannot load its image module, which "
                                                 "belongs in ../lib from the program: ") +
                                     dlerror());
        }
        return static_cast<const OiioModule*>(symbol);
    }();
    return module;
}

}  // namespace scrim
