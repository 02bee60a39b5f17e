// Allocations, their mappings, and the buffers that are bound to them.
#include "layer/access/formats.hpp"
#include "layer/hooks.hpp"
#include "layer/newer.hpp"

namespace fif::guard {
namespace {

// Only memory that the host can reach is kept.
VkResult allocate(Call call, Device& device, VkDevice handle, const VkMemoryAllocateInfo* asked,
                  const VkAllocationCallbacks* allocator, VkDeviceMemory* made) {
    VkMemoryAllocateInfo info = *asked;
    info.memoryTypeIndex = device.memory_types.real_index(asked->memoryTypeIndex);
    const VkResult result = call.pass(handle, &info, allocator, made);
    if (result != VK_SUCCESS) return result;

    const auto* import = find_in_chain<VkImportMemoryHostPointerInfoEXT>(
        info.pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
    const bool imported = import && import->handleType != 0;
    const VkMemoryType& type =
        device.memory_types.shown().memoryTypes[asked->memoryTypeIndex % VK_MAX_MEMORY_TYPES];
    if (!imported && !(type.propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return result;

    const auto memory = std::make_shared<Memory>(
        Memory{.size = info.allocationSize,
               .coherent = imported || (type.propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT),
               .imported = imported,
               .cached = device.memory_types.is_cached(asked->memoryTypeIndex)});
    const auto lock = device.enter(call.name);
    device.memories[id(*made)] = memory;
    if (imported) device.watch.map(*memory, {0, unbounded}, import->pHostPointer);
    return result;
}

void free_memory(Device& device, VkDeviceMemory memory, const VkAllocationCallbacks*) {
    const auto known = device.memories.extract(id(memory));
    if (!known) return;
    device.watch.free(*known.mapped());
    device.reads.unmap(known.mapped(), true);
}

// A flag asks for the mapping to be at an address of the program's, so it can have no shadow.
void map(Device& device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
         VkFlags flags, void** data) {
    const auto known = value_or_empty(device.memories, id(memory));
    if (!known || known->imported) return;
    device.watch.map(*known, Range::sized(offset, size), *data);
    if (flags == 0) device.reads.map(known);
    device.watch.update_tracer();
    *data = known->program_data;
}

void map2(Device& device, const newer::MemoryMapInfo* info, void** data) {
    map(device, info->memory, info->offset, info->size, info->flags, data);
}

void unmap(Device& device, VkDeviceMemory memory) {
    const auto known = value_or_empty(device.memories, id(memory));
    if (!known || known->imported) return;
    device.reads.push(known);
    device.watch.unmap(*known);
    device.reads.unmap(known, false);
}

VkResult unmap2(Device& device, const newer::MemoryUnmapInfo* info) {
    unmap(device, info->memory);
    return VK_SUCCESS;
}

template <class Visit>
void for_each_range(Device& device, std::span<const VkMappedMemoryRange> ranges, Visit visit) {
    for (const VkMappedMemoryRange& range : ranges) {
        const auto known = value_or_empty(device.memories, id(range.memory));
        if (known && !known->coherent) visit(known, Range::sized(range.offset, range.size));
    }
}

VkResult flush(Device& device, std::uint32_t count, const VkMappedMemoryRange* ranges) {
    for_each_range(device, items(ranges, count), [&](const auto& memory, Range bytes) {
        device.reads.push(memory);
        device.watch.flush(*memory, bytes);
    });
    return VK_SUCCESS;
}

VkResult invalidate(Call call, Device& device, VkDevice handle, std::uint32_t count,
                    const VkMappedMemoryRange* ranges) {
    const Device::Exchange exchange(device, call.name);
    for_each_range(device, items(ranges, count), [&](const auto& memory, Range bytes) {
        device.watch.compare_range(*memory, bytes);
    });
    const VkResult result = call.pass(handle, count, ranges);
    for_each_range(device, items(ranges, count), [&](const auto& memory, Range bytes) {
        device.watch.accept_invalidate(*memory, bytes);
        device.reads.invalidate(memory, bytes);
    });
    return result;
}

void create_buffer(Device& device, const VkBufferCreateInfo* info, const VkAllocationCallbacks*,
                   VkBuffer* made) {
    constexpr VkFlags64 only_read =
        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
        VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
        VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
    Buffer& buffer = *(device.buffers[id(*made)] = std::make_shared<Buffer>());
    buffer.label = device.label(VK_OBJECT_TYPE_BUFFER, id(*made));
    buffer.size = info->size;
    buffer.usage = newer::usage_of(*info);
    buffer.gpu_may_write = (buffer.usage & ~only_read) != 0;
    if (info->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) {
        device.instance.report.not_watched(
            "sparse buffers, whose memory the guard does not follow");
    }
}

void destroy_buffer(Device& device, VkBuffer handle, const VkAllocationCallbacks*) {
    device.names.erase({VK_OBJECT_TYPE_BUFFER, id(handle)});
    const auto known = device.buffers.extract(id(handle));
    if (!known) return;
    Buffer& buffer = *known.mapped();
    buffer.destroyed = true;
    if (buffer.memory) {
        buffer.memory->bound.extract({buffer.memory_offset, buffer.in_memory().end});
    }
    device.reads.release(buffer);
    device.addressed.erase({buffer.address, &buffer});
}

void bind(Device& device, VkBuffer handle, VkDeviceMemory memory, VkDeviceSize offset) {
    Buffer* buffer = find_object(device.buffers, id(handle));
    if (!buffer) return;
    buffer->memory = value_or_empty(device.memories, id(memory));
    buffer->memory_offset = offset;
    if (!buffer->memory) return;
    buffer->memory->gpu_may_write = buffer->gpu_may_write || buffer->memory->gpu_may_write == true;
    buffer->memory->gpu_may_read |= buffer->usage != VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    buffer->memory->bound.emplace(offset, buffer->in_memory().end);
    device.reads.bind(*buffer);
    device.watch.reuse(*buffer->memory, buffer->in_memory());
}

void bind2(Device& device, std::uint32_t count, const VkBindBufferMemoryInfo* infos) {
    for (const VkBindBufferMemoryInfo& info : items(infos, count)) {
        bind(device, info.buffer, info.memory, info.memoryOffset);
    }
}

VkDeviceAddress get_address(Call call, Device& device, VkDevice handle,
                            const VkBufferDeviceAddressInfo* info) {
    const auto address = call.pass<VkDeviceAddress>(handle, info);
    const std::lock_guard lock(device.mutex);
    if (Buffer* buffer = find_object(device.buffers, id(info->buffer)); buffer && buffer->memory) {
        buffer->address = address;
        device.addressed.emplace(address, buffer);
    }
    return address;
}

void create_view(Device& device, const VkBufferViewCreateInfo* info, const VkAllocationCallbacks*,
                 VkBufferView* view) {
    device.buffer_views.add(
        id(*view), {value_or_empty(device.buffers, id(info->buffer)),
                    Range::sized(info->offset, info->range), texel_block(info->format).bytes});
}

void create_image(Device& device, const VkImageCreateInfo* info, const VkAllocationCallbacks*,
                  VkImage* image) {
    constexpr VkFlags read =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT;
    device.image_formats[id(*image)] = info->format;
    if (info->tiling == VK_IMAGE_TILING_LINEAR && (info->usage & read)) {
        device.instance.report.not_watched(
            "linear images, which the host may write without a buffer");
    }
}

const Hooks memory_hooks{instead<allocate, "vkAllocateMemory">(),
                         before<free_memory, "vkFreeMemory">(),
                         after<map, "vkMapMemory">(),
                         after<map2, "vkMapMemory2", "vkMapMemory2KHR">(),
                         before<unmap, "vkUnmapMemory">(),
                         before<unmap2, "vkUnmapMemory2", "vkUnmapMemory2KHR">(),
                         before<flush, "vkFlushMappedMemoryRanges">(),
                         instead<invalidate, "vkInvalidateMappedMemoryRanges">(),
                         after<create_buffer, "vkCreateBuffer">(),
                         before<destroy_buffer, "vkDestroyBuffer">(),
                         after<bind, "vkBindBufferMemory">(),
                         after<bind2, "vkBindBufferMemory2", "vkBindBufferMemory2KHR">(),
                         instead<get_address, "vkGetBufferDeviceAddress",
                                 "vkGetBufferDeviceAddressKHR", "vkGetBufferDeviceAddressEXT">(),
                         after<create_view, "vkCreateBufferView">(),
                         before<forget<&Device::buffer_views>, "vkDestroyBufferView">(),
                         after<create_image, "vkCreateImage">(),
                         before<forget<&Device::image_formats>, "vkDestroyImage">()};

}  // namespace
}  // namespace fif::guard
