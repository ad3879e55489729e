//! Opens the native window, with whatever this machine can draw it with.

use std::cell::Cell;
use std::env;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::Command;

use cdmn_model::Sheets;

use super::{Environment, Studio};

const NAME: &str = "cDMN Studio";
/// Set on Windows, it has Direct3D or Vulkan draw the window.
const NO_OPENGL: &str = "CDMN_NO_OPENGL";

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
        Ok(Err(other)) => format!("the graphics driver could not be started ({other})."),
        Err(_) => "it failed unexpectedly. Any unsaved work is offered at the next start.".to_owned(),
    };
    let has_other_renderer = cfg!(windows) && !has_opened.get() && env::var_os(NO_OPENGL).is_none();
    has_other_renderer.then(run_without_opengl).flatten().ok_or(reason)
}

/// In a new process, since a driver that has failed may have left this one in any state.
fn run_without_opengl() -> Option<i32> {
    let mut again = Command::new(env::current_exe().ok()?);
    again.args(env::args_os().skip(1)).env(NO_OPENGL, "1").status().ok()?.code()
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
        renderer: if env::var_os(NO_OPENGL).is_some() { eframe::Renderer::Wgpu } else { eframe::Renderer::Glow },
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
