#pragma once

#include <cstddef>
#include <cstring>
#include <span>

#include "fif/device.hpp"
#include "fif/error.hpp"
#include "fif/writable.hpp"

namespace fif {

/// A buffer with an allocation of its own. It converts to a VkBuffer.
class Buffer {
public:
    Buffer() = default;
    Buffer(const Device& device, const char* name, VkDeviceSize size_bytes,
           VkBufferUsageFlags usage,
           VkMemoryPropertyFlags required = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
           VkMemoryPropertyFlags preferred = 0);

    operator VkBuffer() const { return buffer_; }
    VkDeviceMemory memory() const { return memory_; }
    VkDeviceSize size_bytes() const { return size_bytes_; }

private:
    Memory memory_;
    Handle<VkBuffer, vkDestroyBuffer> buffer_;
    VkDeviceSize size_bytes_ = 0;
};

/// A buffer in host-visible memory. It is mapped once, and stays mapped until it is destroyed.
class MappedBuffer : public Buffer {
public:
    /// Every GPU has such memory. The CPU's writes are visible to the next submit without a flush.
    static constexpr VkMemoryPropertyFlags coherent =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;

    MappedBuffer() = default;
    MappedBuffer(const Device& device, const char* name, VkDeviceSize size_bytes,
                 VkBufferUsageFlags usage, VkMemoryPropertyFlags required = coherent,
                 VkMemoryPropertyFlags preferred = 0);

    /// Copies one value, or the elements of a vector or a view, into the mapped memory. It does not
    /// wait for the GPU, so you must know that no frame in flight reads these bytes.
    template <typename T>
    void write(VkDeviceSize offset, const T& value) {
        static_assert(Writable<T>, "write takes plain data, or a contiguous vector or view of it.");
        const auto items = items_in(value);
        if (offset > size_bytes() || items.size_bytes() > size_bytes() - offset) {
            throw Error("MappedBuffer::write: the value would end past the end of the buffer.");
        }
        if (!items.empty()) std::memcpy(mapped_ + offset, items.data(), items.size_bytes());
    }

    /// All of the mapped memory. Reading it is slow unless it is HOST_CACHED.
    std::span<std::byte> bytes() const { return {mapped_, static_cast<size_t>(size_bytes())}; }

private:
    std::byte* mapped_ = nullptr;
};

/// A buffer that holds a copy of `bytes`, for the GPU to copy from.
MappedBuffer create_staging_buffer(const Device& device, std::span<const std::byte> bytes);

/// A buffer for the GPU to copy into and the CPU to read.
MappedBuffer create_readback_buffer(const Device& device, const char* name,
                                    VkDeviceSize size_bytes);

}  // namespace fif
