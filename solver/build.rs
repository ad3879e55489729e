//! Finds Z3, or fetches the pinned release once into a per-user folder, and links it.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use sha2::{Digest, Sha256};

const VERSION: &str = "5.4.1.0";
/// The official `z3-solver` wheels: system, processor, wheel platform and SHA-256.
const WHEELS: [[&str; 4]; 6] = [
    ["linux", "x86_64", "manylinux_2_27_x86_64", "e680ce083683abca5d07c3e55c2f620ff9a29cb91c548eeeea27ae29e8060522"],
    ["linux", "aarch64", "manylinux_2_38_aarch64", "f056cb9714bb7c56ad7d25d86786b5a42c8a3c80e68b11f39af5f469b5366395"],
    ["macos", "x86_64", "macosx_13_0_x86_64", "c9f20b69171ea0cf0d693b91bf6a13ec595a3aed107dd9d8c55e8e08b7125ebc"],
    ["macos", "aarch64", "macosx_13_0_arm64", "9518a4cb03f49a38d4b1895b80910a12e0b0d144300472b95562426657396e01"],
    ["windows", "x86_64", "win_amd64", "4e32027ebc2077d1bb518113e370a1798746c1e7e2719144712ddd39c4e87ea6"],
    ["windows", "aarch64", "win_arm64", "e7598a770d67f416c8d69de4c2e2f2898e849a2252c99fc8117598eb7370efff"],
];

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() {
    println!("cargo::rerun-if-env-changed=CDMN_Z3_DIR");
    match library_folder() {
        Ok(folder) => {
            let folder = folder.display();
            println!("cargo::rerun-if-changed={folder}");
            println!("cargo::rustc-link-search=native={folder}");
            println!("cargo::metadata=folder={folder}");
            if env::var_os("CARGO_CFG_UNIX").is_some() {
                println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
            }
        }
        Err(problem) => {
            println!("cargo::error=Z3 {VERSION} could not be set up: {problem}");
            println!(
                "cargo::error=To use your own Z3 (4.13.3 or later), set CDMN_Z3_DIR to the folder that holds its library."
            );
        }
    }
}

fn library_folder() -> Fallible<PathBuf> {
    if let Some(own) = env::var_os("CDMN_Z3_DIR").map(PathBuf::from) {
        let has_library =
            ["libz3.so", "libz3.dylib", "libz3.dll", "libz3.lib"].iter().any(|name| own.join(name).exists());
        return if has_library {
            Ok(std::path::absolute(own)?)
        } else {
            Err(format!("{} holds no libz3.", own.display()).into())
        };
    }
    let (system, processor) = (env::var("CARGO_CFG_TARGET_OS")?, env::var("CARGO_CFG_TARGET_ARCH")?);
    let wheel = WHEELS.iter().find(|wheel| wheel[0] == system && wheel[1] == processor);
    let [_, _, platform, checksum] = wheel.ok_or(format!("there is no official build for {system} on {processor}."))?;
    // Not the cache folder: an installed program loads the library from here for as long as it is used.
    let home = dirs::data_local_dir().ok_or("this user has no home folder.")?.join("cdmn-studio");
    let folder = home.join(format!("z3-{VERSION}-{platform}"));
    if !folder.exists() {
        fs::create_dir_all(&home)?;
        let scratch = tempfile::tempdir_in(&home)?;
        let wheel = download(platform, scratch.path())?;
        if format!("{:x}", Sha256::digest(&wheel)) != *checksum {
            return Err("the download does not match its pinned checksum.".into());
        }
        let unpacked = scratch.path().join("unpacked");
        unpack(&wheel, &unpacked)?;
        // Another build may have finished the same work first.
        fs::rename(unpacked, &folder).or_else(|error| if folder.exists() { Ok(()) } else { Err(error) })?;
    }
    Ok(folder)
}

/// Through pip, which knows the user's mirrors, proxies and certificates.
fn download(platform: &str, folder: &Path) -> Fallible<Vec<u8>> {
    let mut complaint = "Python 3 with pip is needed to fetch it, and none was found.".to_owned();
    for python in ["python3", "python", "py"] {
        let mut command = Command::new(python);
        command.args(["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:", "--platform", platform]);
        match command.arg(format!("z3-solver=={VERSION}")).arg("--dest").arg(folder).output() {
            Ok(output) if output.status.success() => {
                return Ok(fs::read(folder.join(format!("z3_solver-{VERSION}-py3-none-{platform}.whl")))?);
            }
            Ok(output) => {
                complaint = format!("pip failed: {}", String::from_utf8_lossy(&output.stderr).trim().replace('\n', " "))
            }
            Err(_) => {}
        }
    }
    Err(complaint.into())
}

fn unpack(wheel: &[u8], folder: &Path) -> Fallible<()> {
    fs::create_dir(folder)?;
    let mut archive = zip::ZipArchive::new(io::Cursor::new(wheel))?;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        let path = entry.enclosed_name().filter(|path| entry.is_file() && path.starts_with("z3/lib"));
        if let Some(name) = path.as_deref().and_then(Path::file_name) {
            io::copy(&mut entry, &mut fs::File::create(folder.join(name))?)?;
        }
    }
    Ok(())
}
