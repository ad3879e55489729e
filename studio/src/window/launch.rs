//! Opens the native window, with whatever this machine can draw it with.

use std::cell::Cell;
use std::env;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::Command;

use cdmn_model::Sheets;

use super::{Environment, Studio};

const NAME: &str = "cDMN Studio";
/// Set on Windows, this has wgpu draw the window in place of OpenGL, and says with what.
const BACKEND: &str = "WGPU_BACKEND";
/// Direct3D is first, since Windows has a software driver for it.
const FALLBACKS: [&str; 2] = ["dx12", "vulkan"];

/// Gives the exit code, or the reason why there is no window.
pub fn run(file: Option<PathBuf>, sheets: Sheets) -> Result<i32, String> {
    let has_opened = Cell::new(false);
    let create: eframe::AppCreator = Box::new(|creation| {
        has_opened.set(true);
        let environment = Environment {
            folder: dirs::data_local_dir().map(|folder| folder.join("cdmn-studio")),
            file_dialog: Some(rfd::FileDialog::new().set_parent(creation)),
        };
        let mut studio = Studio::new(&creation.egui_ctx, environment);
        file.into_iter().for_each(|path| studio.open(path, sheets.clone()));
        Ok(Box::new(studio))
    });
    let reason = match catch_unwind(AssertUnwindSafe(|| eframe::run_native(NAME, options(), create))) {
        Ok(Ok(())) => return Ok(0),
        Ok(Err(eframe::Error::WinitEventLoop(_) | eframe::Error::Winit(_))) => {
            "there is no display to show it on.".to_owned()
        }
        Ok(Err(other)) => format!("no graphics driver could be started. Updating yours may help.\n\n{other}"),
        Err(_) => "it failed unexpectedly. Any unsaved work is offered at the next start.".to_owned(),
    };
    (cfg!(windows) && !has_opened.get()).then(run_with_next_renderer).flatten().ok_or(reason)
}

/// In a new process, since a driver that has failed may have left this one in any state.
fn run_with_next_renderer() -> Option<i32> {
    let failed = env::var(BACKEND).unwrap_or_default();
    let next = FALLBACKS.iter().position(|&it| it == failed).map_or(0, |index| index + 1);
    FALLBACKS[next..].iter().find_map(|backend| {
        let mut again = Command::new(env::current_exe().ok()?);
        let code = again.args(env::args_os().skip(1)).env(BACKEND, backend).status().ok()?.code()?;
        // Windows gives a negative code for a crash. After any other end, that process has spoken for itself.
        (code >= 0).then_some(code)
    })
}

fn options() -> eframe::NativeOptions {
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../resources/icon.png"));
    let viewport = egui::ViewportBuilder::default()
        .with_title(NAME)
        .with_app_id("cdmn-studio")
        .with_icon(icon.unwrap_or_default())
        .with_inner_size([1320.0, 820.0])
        .with_min_inner_size([800.0, 480.0]);
    eframe::NativeOptions {
        viewport,
        #[cfg(windows)]
        renderer: if env::var_os(BACKEND).is_some() { eframe::Renderer::Wgpu } else { eframe::Renderer::Glow },
        // The standard menu takes Cmd+Q, and quits without asking about unsaved changes. It also takes Cmd+H.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..Default::default()
    }
}

/// For someone who started the program from an icon, and sees nothing that it prints.
pub fn show_failure(text: &str) {
    rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title(NAME).set_description(text).show();
}
