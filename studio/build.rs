//! Tells the program where Z3 is, so that it runs with no environment variables. On Windows, adds its icon and details.

use std::env;

/// As on the other systems. Reading a formula takes more than the megabyte that Windows gives.
const STACK_BYTES: usize = 8 << 20;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        return describe_for_windows();
    }
    if let Ok(folder) = env::var("DEP_CDMN_Z3_FOLDER") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
    Ok(())
}

fn describe_for_windows() -> std::io::Result<()> {
    let is_microsoft = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|it| it == "msvc");
    let stack_option = if is_microsoft { "/STACK:" } else { "-Wl,--stack," };
    println!("cargo::rustc-link-arg={stack_option}{STACK_BYTES}");

    let (icon, manifest) = ("../resources/icon.ico", "../packaging/windows/manifest.xml");
    println!("cargo::rerun-if-changed={icon}\ncargo::rerun-if-changed={manifest}");
    winresource::WindowsResource::new()
        .set_icon(icon)
        .set_manifest_file(manifest)
        .set("ProductName", "cDMN Studio")
        .set("FileDescription", "cDMN Studio")
        .set("OriginalFilename", "cdmn-studio.exe")
        .compile()
}
