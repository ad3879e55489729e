//! Tells the program where Z3 is, so that it runs with no environment variables.

fn main() {
    if let (Ok(folder), true) = (std::env::var("DEP_CDMN_Z3_FOLDER"), std::env::var_os("CARGO_CFG_UNIX").is_some()) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
