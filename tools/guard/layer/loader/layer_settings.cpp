// The settings from the places, besides the environment, where a layer is expected to look.
#include "core/text.hpp"
#include "layer/instance.hpp"
#include "layer/newer.hpp"

namespace fif::guard {
namespace {

using newer::LayerSetting;

template <class T>
std::string list_of(const LayerSetting& setting) {
    std::string list;
    for (const T& value : items(static_cast<const T*>(setting.values), setting.value_count)) {
        list += text(list.empty() ? "" : ",", value);
    }
    return list;
}

std::string value_of(const LayerSetting& setting, std::string_view prefix) {
    switch (setting.type) {
        case LayerSetting::bool32:
        case LayerSetting::uint32: return list_of<std::uint32_t>(setting);
        case LayerSetting::int32: return list_of<std::int32_t>(setting);
        case LayerSetting::int64: return list_of<std::int64_t>(setting);
        case LayerSetting::uint64: return list_of<std::uint64_t>(setting);
        case LayerSetting::string: return list_of<const char*>(setting);
        default: throw BadSetting(text(prefix, setting.key, ": expected integers or strings"));
    }
}

}  // namespace

StoredSettings read_stored_settings(const void* chain, std::string_view layer,
                                    std::string_view prefix) {
    using Info = newer::LayerSettingsCreateInfo;
    StoredSettings stored = read_settings_file(environment_value, prefix);
    for (const Info* info = newer::find<Info>(chain); info; info = newer::find<Info>(info->next)) {
        for (const LayerSetting& setting : items(info->settings, info->setting_count)) {
            if (setting.layer != layer) continue;
            if (stored[setting.key].empty()) stored[setting.key] = value_of(setting, prefix);
        }
    }
    return stored;
}

}  // namespace fif::guard
