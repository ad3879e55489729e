//! What Windows needs to link against Z3, and to find it when the program starts.

use std::path::{Path, PathBuf};
use std::{env, fs};

use implib::{Flavor, ImportLibrary, MachineType};
use object::Object;
use object::read::pe::PeFile64;

use crate::Fallible;

/// Does nothing for another system.
pub fn provide(z3_folder: &Path) -> Fallible<()> {
    if env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return Ok(());
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo named no folder to build in.")?);
    if env::var("CARGO_CFG_TARGET_ENV")? == "msvc" && !z3_folder.join("libz3.lib").exists() {
        write_import_library(&z3_folder.join("libz3.dll"), &out.join("libz3.lib"))?;
        println!("cargo::rustc-link-search=native={}", out.display());
    }
    // Windows looks beside the program, which is built three folders up.
    let program_folder = out.ancestors().nth(3).ok_or("the program's folder was not found.")?;
    for entry in fs::read_dir(z3_folder)? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|it| it == "dll") {
            fs::copy(entry.path(), program_folder.join(entry.file_name()))?;
        }
    }
    Ok(())
}

/// Microsoft's linker can't take a DLL itself, and Z3's wheel has nothing else.
fn write_import_library(dll: &Path, library: &Path) -> Fallible<()> {
    let bytes = fs::read(dll)?;
    let exports = PeFile64::parse(&*bytes)?.exports()?;
    let names = exports.iter().map(|export| String::from_utf8_lossy(export.name()));
    let names: Vec<_> = names.filter(|name| name.starts_with("Z3_")).collect();
    let definition = format!("LIBRARY libz3.dll\nEXPORTS\n{}\n", names.join("\n"));
    let machine = if env::var("CARGO_CFG_TARGET_ARCH")? == "aarch64" { MachineType::ARM64 } else { MachineType::AMD64 };
    Ok(ImportLibrary::new(&definition, machine, Flavor::Msvc)?.write_to(&mut fs::File::create(library)?)?)
}
