#include "layer/loader/validation_gaps.hpp"

#include "core/text.hpp"
#include "layer/hooks.hpp"
#include "layer/loader/listener.hpp"

namespace fif::guard {
namespace {

// Validation's settings that turn checks off: a list with anything in it, or a switch that is off.
constexpr const char* muting_lists[] = {"DISABLES", "MESSAGE_ID_FILTER"};
constexpr const char* check_switches[] = {"VALIDATE_CORE",
                                          "VALIDATE_SYNC",
                                          "OBJECT_LIFETIME",
                                          "STATELESS_PARAM",
                                          "THREAD_SAFETY",
                                          "CHECK_COMMAND_BUFFER",
                                          "CHECK_IMAGE_LAYOUT",
                                          "CHECK_OBJECT_IN_USE",
                                          "SYNCVAL_SUBMIT_TIME_VALIDATION",
                                          "SYNCVAL_SHADER_ACCESSES_HEURISTIC",
                                          "SYNCVAL_LOAD_OP_AFTER_STORE_OP_VALIDATION"};

// Before 1.4.333 it takes two render pass instances on one attachment as ordered, unless a layout
// transition lies between. Before 1.3.271 it sees no attachment of dynamic rendering at all.
void report_unseen_attachments(Device& device) {
    if (!is_validation_before(333)) return;
    device.instance.report.not_watched(
        "hazards between render passes on one attachment, such as a shared depth image, which "
        "validation before 1.4.333 can miss");
}

void begin_rendering(const Recorder& recorder, const VkRenderingInfo*) {
    report_unseen_attachments(recorder.device);
}

template <class Info>
void create_render_pass(Device& device, const Info* info, const VkAllocationCallbacks*,
                        VkRenderPass*) {
    for (const auto& attachment : items(info->pAttachments, info->attachmentCount)) {
        if (attachment.initialLayout == attachment.finalLayout) report_unseen_attachments(device);
    }
}

const Hooks attachment_hooks{
    record<begin_rendering, "vkCmdBeginRendering", "vkCmdBeginRenderingKHR">(),
    after<create_render_pass<VkRenderPassCreateInfo>, "vkCreateRenderPass">(),
    after<create_render_pass<VkRenderPassCreateInfo2>, "vkCreateRenderPass2",
          "vkCreateRenderPass2KHR">()};

}  // namespace

void report_disabled_checks(Report& report, const void* chain) {
    const auto name_gap = [&](const std::string& setting) {
        report.not_watched(text("the checks of validation that ", setting, " turns off"));
    };
    const auto* features =
        find_in_chain<VkValidationFeaturesEXT>(chain, VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT);
    if (features && features->disabledValidationFeatureCount > 0) name_gap("the program");

    StoredSettings stored;
    try {
        stored = read_stored_settings(chain, "VK_LAYER_KHRONOS_validation", "khronos_validation.");
    } catch (const BadSetting& error) {
        report.not_watched(text("whether validation's checks are on: ", error.what()));
    }
    const auto value_of = [&](const char* key) {
        for (const char* prefix : {"VK_KHRONOS_VALIDATION_", "VK_VALIDATION_", "VK_LAYER_"}) {
            const std::string value = environment_value(text(prefix, key).c_str());
            if (!value.empty()) return lower_case(value);
        }
        return lower_case(stored[lower_case(key)]);
    };
    for (const char* key : muting_lists) {
        if (!value_of(key).empty()) name_gap("its setting " + lower_case(key));
    }
    for (const char* key : check_switches) {
        const std::string value = value_of(key);
        if (value == "0" || value == "false") name_gap("its setting " + lower_case(key));
    }
}

}  // namespace fif::guard
