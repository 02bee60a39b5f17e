// The calls of the next layer down, or of the driver.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <vector>

#include "layer/vulkan.hpp"

namespace fif::guard {

/// A call's name, as a template argument.
template <std::size_t Size>
struct Name {
    constexpr Name(const char (&name)[Size]) { std::copy_n(name, Size, letters); }
    char letters[Size]{};
};

/// The tables of calls are filled as the library loads, so every test meets this at once.
[[noreturn]] inline void table_is_full(const char* table) {
    std::fprintf(stderr, "guard: error: the table %s is full. Make it larger.\n", table);
    std::abort();
}

using GetCall = std::function<PFN_vkVoidFunction(const char*)>;

/// Holds each call that the layer's code names anywhere, so there is no list to keep up. An
/// instance and a device have a list each: the loader has room for only so many device calls that
/// are asked of an instance and that it does not know.
template <class Owner>
class NextLayer {
public:
    /// Asks at once: later, some loaders answer with the top of the chain.
    explicit NextLayer(GetCall get_function) : get(std::move(get_function)) {
        for (std::size_t i = 0; i < name_count; ++i) functions_.push_back(get(all_names[i]));
    }

    /// Null if the layers beneath lack it.
    template <Name Call>
    PFN_vkVoidFunction find() const {
        return functions_[position<Call>];
    }

    const GetCall get;

private:
    static std::size_t add_name(const char* name) {
        if (name_count == std::size(all_names)) table_is_full("all_names");
        all_names[name_count] = name;
        return name_count++;
    }
    static inline const char* all_names[512];
    static inline std::size_t name_count;
    template <Name Call>
    static inline const std::size_t position = add_name(Call.letters);  // When the library loads.

    std::vector<PFN_vkVoidFunction> functions_;
};

/// For a call that the layer makes of its own accord. `owner` is an Instance or a Device.
#define FIF_NEXT(owner, call) function_cast<PFN_##call>((owner).next.template find<#call>())

/// The same for one that Vulkan took over from an extension, which the program may have enabled.
#define FIF_NEXT_OR_KHR(owner, call) \
    (FIF_NEXT(owner, call##KHR) ? FIF_NEXT(owner, call##KHR) : FIF_NEXT(owner, call))

}  // namespace fif::guard
