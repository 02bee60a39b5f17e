// A model that had not seen the search wrote these queries, in the role of a new reader. The answers
// are model-labelled, and were chosen before any hit was seen. An answer is the start of a page's
// name, "#", and the start of an anchor. "04#" accepts any part of chapter 04, and "04#$" only its top.
export const QUERIES: [query: string, answers: string][] = [
  ["how many frames in flight should I use", "03#how-many-frames measurements#frames-in-flight"],
  ["frames in flight vs swapchain image count", "02#frames-are-not-images"],
  [
    "why do I need one uniform buffer per frame",
    "03#the-idea 02#drop-the-second 02#what-needs how-many#the-table how-many#uniform",
  ],
  ["my model jitters when the camera moves", "trouble#objects-jitter 02#drop-the-second"],
  [
    "flickering after removing vkDeviceWaitIdle",
    "trouble#a-glitch trouble#objects-jitter 02#drop-the-second 02#the-idea",
  ],
  ["difference between fence and semaphore", "02#fences-and-semaphores"],
  [
    "vkWaitForFences hangs forever",
    "trouble#in-the-first-frame trouble#after-a-resize-the-program-hangs 02#reset-the-fence",
  ],
  [
    "program freezes when I resize the window",
    "trouble#on-windows trouble#after-a-resize-the-program-hangs 13#while-the-window",
  ],
  [
    "crash when minimized",
    "trouble#the-program-prints-errors-or-crashes-when 13#replace-the-swapchain",
  ],
  [
    "VK_ERROR_OUT_OF_DATE_KHR",
    "trouble#the-program-exits 13#acquire-and-present 02#when-the-window glossary#out-of-date",
  ],
  ["recreateSwapChain", "13#recreate-the-swapchain 13#replace-the-swapchain"],
  [
    "MAX_FRAMES_IN_FLIGHT",
    "glossary#frames-in-flight 02#the-idea your-renderer#what-maps your-renderer#max",
  ],
  [
    "currentFrame vs imageIndex",
    "02#frames-are-not-images glossary#frame-index glossary#image-index",
  ],
  ["renderFinishedSemaphore", "your-renderer#1-a-semaphore 02#give-the-present"],
  ["imagesInFlight", "your-renderer# 02#frames-are-not-images"],
  ["deletion queue", "13#the-deletion-queue 11#retire"],
  ["FrameData get_current_frame", "your-renderer#if-you-came your-renderer#what-maps"],
  [
    "when is it safe to destroy a buffer",
    "11#retire 11#destroy-the-old 13#the-deletion-queue trouble#vuid-vkdestroybuffer",
  ],
  ["do I need a depth buffer per frame", "02#one-depth-image how-many#depth"],
  [
    "dynamic uniform buffer offset alignment",
    "05#the-idea 04#the-idea trouble#vuid-vkwritedescriptorset-descriptortype-00327",
  ],
  ["push constants or uniform buffer", "choosing# 07#the-idea 07#what-it-costs"],
  ["vkUpdateDescriptorSets while in use", "trouble#vuid-vkupdatedescriptorsets 03#the-idea"],
  [
    "do I have to flush mapped memory",
    "04#ask-only glossary#flush glossary#coherent 01#a-buffer-that",
  ],
  ["vkCmdPipelineBarrier2", "01#pipeline-barriers glossary#pipeline-barrier"],
  ["what do srcStageMask and dstStageMask mean", "01#pipeline-barriers 01#pipeline-stages"],
  ["texture is black", "trouble#on-some-gpus-a-render-target"],
  ["staging buffer upload image", "11#the-idea 11#exercise glossary#staging"],
  ["transitionImageLayout", "01#layout-transitions 14#image-layouts glossary#layout-transition"],
  ["stripes on my shadows", "14#the-shaders 14#draw-the-shadow 14#create-the-shadow"],
  ["shadow lags behind the object", "14#break-it 14#clear-the-map 14#one-map trouble#shadows"],
  ["vsync input lag mailbox fifo", "03#with-vsync 03#what-adds 03#mailbox"],
  ["timeline semaphores", "09#the-idea 09#$"],
  [
    "syncronization",
    "01#stages-accesses 02#fences-and tools#synchronization glossary#synchronization",
  ],
  [
    "semaphor reuse",
    "02#give-the-present your-renderer#1-a-semaphore trouble#vuid-vkqueuesubmit-psignal",
  ],
  [
    "swap chian resize",
    "13#recreate 13#replace 02#when-the-window trouble#after-a-resize trouble#some-resizes",
  ],
  ["unifrom buffer", "glossary#uniform-buffer 01#$"],
  // Other forms of the book's words, and a name that a deliberate mistake also uses.
  ["flickering", "trouble#the-picture-is-flickering"],
  ["tearing", "trouble#screen-tearing"],
  ["hanging", "trouble#in-the-first-frame trouble#after-a-resize-the-program-hangs"],
  ["swapchain recreation", "13#recreate-the-swapchain"],
  ["minUniformBufferOffsetAlignment", "04#the-idea"],
  // Messages whose VUID the book does not list.
  [
    "Validation Error: [ VUID-vkResetCommandBuffer-commandBuffer-00045 ] Object 0: handle = 0x5581f3a0c7d0, type = VK_OBJECT_TYPE_COMMAND_BUFFER; | MessageID = 0x1e7883ea | vkResetCommandBuffer(): (VkCommandBuffer 0x5581f3a0c7d0[]) is in use. The Vulkan spec states: commandBuffer must not be in the pending state",
    "trouble#vuid-vkresetcommandpool",
  ],
  [
    "Validation Error: [ VUID-vkCmdDraw-None-09600 ] | MessageID = 0x46582f7b | vkQueueSubmit(): pSubmits[0] command buffer VkCommandBuffer 0x1f4c8e0 expects VkImage 0x2a000000002a (subresource: aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, mipLevel = 0, arrayLayer = 0) to be in layout VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL--instead, current layout is VK_IMAGE_LAYOUT_UNDEFINED.",
    "14#image-layouts 01#layout-transitions 14#describe-each",
  ],
];

/** A message in the validation layer's form. Its words are about semaphores, whatever its ID is. */
export const validationMessage = (id: string) =>
  `Validation Error: Object 0: handle = 0x5581f3a0c7d0, type = VK_OBJECT_TYPE_QUEUE; [ ${id} ] | ` +
  "MessageID = 0x539277af | vkQueueSubmit(): pSubmits[0].pSignalSemaphores[0] is being signaled " +
  "by VkQueue 0x55d0c8a1b2c0, but it may still be in use by VkSwapchainKHR 0x30000000003.";
