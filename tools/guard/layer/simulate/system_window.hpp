// The program's real window. The guard changes it as a user would, so the surface, the toolkit and
// the window's events all agree.
#pragma once

#include <memory>
#include <stdexcept>

#include "layer/vulkan.hpp"

namespace fif::guard {

/// Says why no user could make a change either. Any other exception is a failure of the guard's.
struct DoesNotApply : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The two changes are requests. The window system may take its time over them, or refuse.
class SystemWindow {
public:
    virtual ~SystemWindow() = default;

    virtual VkExtent2D size() = 0;
    virtual void resize(VkExtent2D size) = 0;
    virtual bool is_minimised() = 0;
    virtual void set_minimised(bool minimised) = 0;
};

/// For the window of an Xlib, XCB or Win32 surface.
std::shared_ptr<SystemWindow> open_window(Id native_handle);

}  // namespace fif::guard
