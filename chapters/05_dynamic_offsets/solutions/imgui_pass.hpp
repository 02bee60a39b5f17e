// Dear ImGui on `common`, as a pass after the scene. Copy this file into your project.
//
// It uses a render pass, because ImGui's back end before 1.89.7 has no dynamic rendering.
#pragma once

#include <imgui.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_vulkan.h>

#include <algorithm>
#include <fif/app.hpp>
#include <glm/gtc/color_space.hpp>

/// Destroy this only after every frame that uses it is complete.
class ImGuiPass {
    // A member, so that ImGui is shut down even if the constructor fails half way.
    struct Context {
        Context() { ImGui::CreateContext(); }
        Context(Context&&) = delete;
        ~Context() {
            if (ImGui::GetIO().BackendRendererUserData) ImGui_ImplVulkan_Shutdown();
            if (ImGui::GetIO().BackendPlatformUserData) ImGui_ImplGlfw_Shutdown();
            ImGui::DestroyContext();
        }
    };
    using Framebuffer = fif::Handle<VkFramebuffer, vkDestroyFramebuffer>;

    fif::App& app;
    const fif::Device& device = app.device();
    const VkFormat format = app.swapchain().formats().color;
    fif::Handle<VkRenderPass, vkDestroyRenderPass> render_pass;
    std::vector<Framebuffer> framebuffers{app.options().frames_in_flight};
    size_t frame_index = 0;
    fif::DescriptorPool descriptor_pool;
    Context context;

    void create_render_pass() {
        const VkAttachmentReference color{0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
        const VkAttachmentDescription attachment{
            .format = format,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
            .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
            .initialLayout = color.layout,
            .finalLayout = color.layout,
        };
        const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
        const VkRenderPassCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
            .attachmentCount = 1,
            .pAttachments = &attachment,
            .subpassCount = 1,
            .pSubpasses = &subpass,
        };
        FIF_CHECK(vkCreateRenderPass(device, &info, nullptr, render_pass.put(device)));
    }

    // The pool is large enough for the font and a few images of your own. Which descriptor types
    // ImGui allocates depends on its version.
    void create_descriptor_pool() {
        const uint32_t sets = 16;
        const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, sets},
                                              {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, sets},
                                              {VK_DESCRIPTOR_TYPE_SAMPLER, sets}};
        const VkDescriptorPoolCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
            .flags = VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
            .maxSets = sets,
            .poolSizeCount = std::size(sizes),
            .pPoolSizes = sizes,
        };
        FIF_CHECK(vkCreateDescriptorPool(device, &info, nullptr, descriptor_pool.put(device)));
    }

    void start_back_end() {
        ImGui_ImplVulkan_InitInfo info{};
        info.Instance = app.instance();
        info.PhysicalDevice = device.gpu();
        info.Device = device;
        info.QueueFamily = device.queue_family();
        info.Queue = device.queue();
        info.DescriptorPool = descriptor_pool;
        info.CheckVkResultFn = [](VkResult result) { FIF_CHECK_AS("Dear ImGui", result); };
        // Despite its name, this is the number of vertex and index buffers that ImGui cycles
        // through. With fewer than the frames in flight, it would overwrite one that the GPU reads.
        info.ImageCount = std::max(app.options().frames_in_flight, 2U);
        info.MinImageCount = 2;
#if IMGUI_VERSION_NUM >= 19240
        info.PipelineInfoMain.RenderPass = render_pass;
        ImGui_ImplVulkan_Init(&info);
#elif IMGUI_VERSION_NUM >= 19030
        info.RenderPass = render_pass;
        ImGui_ImplVulkan_Init(&info);
#else
        ImGui_ImplVulkan_Init(&info, render_pass);
#endif
#if IMGUI_VERSION_NUM < 19000
        device.run_and_wait(ImGui_ImplVulkan_CreateFontsTexture);
        ImGui_ImplVulkan_DestroyFontUploadObjects();
#endif
    }

public:
    explicit ImGuiPass(fif::App& application) : app(application) {
        ImGui::GetIO().IniFilename = nullptr;
        // ImGui's colours are in sRGB, and an sRGB image would encode them a second time.
        for (ImVec4& color : ImGui::GetStyle().Colors) {
            const glm::vec3 rgb = glm::convertSRGBToLinear(glm::vec3(color.x, color.y, color.z));
            if (fif::is_srgb(format)) color = {rgb.x, rgb.y, rgb.z, color.w};
        }
        create_render_pass();
        create_descriptor_pool();
        start_back_end();
        if (app.window()) ImGui_ImplGlfw_InitForVulkan(app.window(), true);
    }

    /// Call this after the acquire, and before the ImGui calls for your widgets.
    void new_frame(VkExtent2D extent) {
        ImGuiIO& io = ImGui::GetIO();
        ImGui_ImplVulkan_NewFrame();
        if (app.window()) ImGui_ImplGlfw_NewFrame();
        // Use the image's size, because the window may have been resized since the acquire.
        io.DisplaySize = {static_cast<float>(extent.width) / io.DisplayFramebufferScale.x,
                          static_cast<float>(extent.height) / io.DisplayFramebufferScale.y};
        ImGui::NewFrame();
        app.controls().keys = !io.WantCaptureKeyboard;
        app.controls().drag = !io.WantCaptureMouse;
    }

    /// Call this after the wait for the frame, between app.end_scene() and app.end_rendering().
    void record(VkCommandBuffer commands, const fif::SwapchainImage& image) {
        // Creating a framebuffer in each frame is cheap, and it never refers to an old swapchain.
        Framebuffer& framebuffer = framebuffers[frame_index];
        frame_index = (frame_index + 1) % framebuffers.size();
        const VkFramebufferCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
            .renderPass = render_pass,
            .attachmentCount = 1,
            .pAttachments = &image.view,
            .width = image.extent.width,
            .height = image.extent.height,
            .layers = 1,
        };
        FIF_CHECK(vkCreateFramebuffer(device, &info, nullptr, framebuffer.put(device)));
        const VkRenderPassBeginInfo begin{
            .sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
            .renderPass = render_pass,
            .framebuffer = framebuffer,
            .renderArea = {.extent = image.extent},
        };
        vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
        ImGui::Render();
        ImGui_ImplVulkan_RenderDrawData(ImGui::GetDrawData(), commands);
        vkCmdEndRenderPass(commands);
    }
};
