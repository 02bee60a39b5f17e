// Decides which bytes MappedBuffer::write copies. It rejects pointers, which the GPU cannot use.
#pragma once

#include <functional>
#include <initializer_list>
#include <span>
#include <type_traits>

namespace fif {

/// A type that points to its elements: a view, a span, a vector, a list in braces, or an mdspan.
template <typename T>
concept Indirect = std::ranges::enable_view<T> ||(requires(T value) { value.subspan(0); }) ||
                   (requires(T value) { value.get_allocator(); }) ||
                   std::is_same_v<T, std::initializer_list<typename T::value_type>> ||
                   (requires(T value) { value.data_handle(); });

/// Whether copying a type's bytes copies all of its data. A struct's members cannot be checked.
template <typename T>
constexpr bool is_plain() {
    if constexpr (Indirect<T> || std::is_pointer_v<T> || !std::is_trivially_copyable_v<T>) {
        return false;
    } else if constexpr (requires(T & array) { std::span(array); }) {
        return is_plain<typename decltype(std::span(std::declval<T&>()))::value_type>();
    } else {
        return std::is_same_v<T, std::unwrap_reference_t<T>>;
    }
}

/// The elements of an Indirect, or else the value itself.
template <typename T>
auto items_in(const T& value) {
    if constexpr (Indirect<T> && requires { std::span(value); }) {
        return std::span(value);
    } else {
        return std::span<const T>(&value, 1);
    }
}

template <typename T>
concept Writable = is_plain<typename decltype(items_in(std::declval<const T&>()))::value_type>();

}  // namespace fif
