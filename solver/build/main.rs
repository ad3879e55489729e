//! Supplies the solver libraries. Z3 is linked, and the others are loaded when needed.

mod wheels;
mod windows;

use std::env;
use std::error::Error;
use std::path::PathBuf;

use wheels::{OR_TOOLS, Z3};

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() {
    println!("cargo::rerun-if-env-changed=CDMN_Z3_DIR");
    match z3_folder().and_then(|folder| windows::provide(&folder).map(|()| folder)) {
        Ok(folder) => {
            let folder = folder.display();
            println!("cargo::rustc-link-search=native={folder}");
            println!("cargo::metadata=folder={folder}");
            if env::var_os("CARGO_CFG_UNIX").is_some() {
                println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
            }
        }
        Err(problem) => {
            println!("cargo::error=Z3 {} could not be set up: {problem}", Z3.version);
            println!(
                "cargo::error=To use your own Z3 (4.13.3 or later), set CDMN_Z3_DIR to the folder that holds its library."
            );
        }
    }
    println!("cargo::rerun-if-env-changed=CDMN_ENGINES_DIR");
    let own = env::var_os("CDMN_ENGINES_DIR").map(|own| Ok(std::path::absolute(own)?));
    match own.unwrap_or_else(|| OR_TOOLS.fetch()) {
        Ok(folder) => println!("cargo::rustc-env=CDMN_ENGINES_FOLDER={}", folder.display()),
        Err(problem) => {
            println!("cargo::warning=CP-SAT and HiGHS could not be set up, so Z3 will solve alone: {problem}")
        }
    }
}

fn z3_folder() -> Fallible<PathBuf> {
    let Some(own) = env::var_os("CDMN_Z3_DIR").map(PathBuf::from) else { return Z3.fetch() };
    let has_library = ["libz3.so", "libz3.dylib", "libz3.dll", "libz3.lib"].iter().any(|name| own.join(name).exists());
    if has_library { Ok(std::path::absolute(own)?) } else { Err(format!("{} holds no libz3.", own.display()).into()) }
}
