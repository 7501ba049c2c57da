//! The keyboard on an X server with no window manager, where nothing gives a window the focus.

use winit::window::Window;

/// Takes the focus if no window has it. Under a window manager one always does.
#[cfg(target_os = "linux")]
pub fn take_if_unmanaged(window: &Window) {
    use raw_window_handle::{HasWindowHandle, RawWindowHandle};
    use x11rb::protocol::xproto::{ConnectionExt, InputFocus};

    let take = || {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else { return None };
        let (connection, _) = x11rb::connect(None).ok()?;
        let focus = connection.get_input_focus().ok()?.reply().ok()?.focus;
        if focus == u32::from(InputFocus::POINTER_ROOT) {
            let request = connection.set_input_focus(
                InputFocus::POINTER_ROOT,
                handle.window as u32,
                x11rb::CURRENT_TIME,
            );
            request.ok()?.check().ok()?;
        }
        Some(())
    };
    take();
}

#[cfg(not(target_os = "linux"))]
pub fn take_if_unmanaged(_: &Window) {}
