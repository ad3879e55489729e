//! Fetches the pinned solver libraries once, into a per-user folder.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};
use std::{env, fs, io};

use sha2::{Digest, Sha256};

use crate::Fallible;

/// An official Python wheel that holds libraries which need no Python.
pub struct Release {
    name: &'static str,
    package: &'static str,
    pub version: &'static str,
    /// The folders of the wheel that are wanted, each with where it goes.
    folders: &'static [(&'static str, &'static str)],
    /// System, processor, wheel platform and SHA-256.
    wheels: &'static [[&'static str; 4]],
}

pub const Z3: Release = Release {
    name: "z3",
    package: "z3-solver",
    version: "5.4.1.0",
    folders: &[("z3/lib", "")],
    wheels: &[
        [
            "linux",
            "x86_64",
            "manylinux_2_27_x86_64",
            "e680ce083683abca5d07c3e55c2f620ff9a29cb91c548eeeea27ae29e8060522",
        ],
        [
            "linux",
            "aarch64",
            "manylinux_2_38_aarch64",
            "f056cb9714bb7c56ad7d25d86786b5a42c8a3c80e68b11f39af5f469b5366395",
        ],
        ["macos", "x86_64", "macosx_13_0_x86_64", "c9f20b69171ea0cf0d693b91bf6a13ec595a3aed107dd9d8c55e8e08b7125ebc"],
        ["macos", "aarch64", "macosx_13_0_arm64", "9518a4cb03f49a38d4b1895b80910a12e0b0d144300472b95562426657396e01"],
        ["windows", "x86_64", "win_amd64", "4e32027ebc2077d1bb518113e370a1798746c1e7e2719144712ddd39c4e87ea6"],
        ["windows", "aarch64", "win_arm64", "e7598a770d67f416c8d69de4c2e2f2898e849a2252c99fc8117598eb7370efff"],
    ],
};

/// Has both CP-SAT and HiGHS.
pub const OR_TOOLS: Release = Release {
    name: "ortools",
    package: "ortools",
    version: "9.15.6755",
    // On Linux, one library looks for others by this layout.
    folders: &[
        ("ortools/.libs", "ortools/.libs"),
        ("ortools.libs", "ortools.libs"),
        ("ortools-9.15.6755.dist-info/licenses", ""),
        ("ortools-9.15.6755.dist-info/LICENSE", ""),
    ],
    wheels: &[
        [
            "linux",
            "x86_64",
            "manylinux_2_28_x86_64",
            "033836c0eb33bc72697a299e0caedbb25fc9d1cee0b13832d69cb30405f57b3e",
        ],
        ["macos", "aarch64", "macosx_11_0_arm64", "1e16686c2b457fa6242c474ab890ee1712347ab53678e0d2fab307ae03e97a4b"],
        ["windows", "x86_64", "win_amd64", "487796301fd9dad55f9cf21f9313c834697f74306d1a59f002e152862f8eb1b5"],
    ],
};

impl Release {
    pub fn fetch(&self) -> Fallible<PathBuf> {
        let (system, processor) = (env::var("CARGO_CFG_TARGET_OS")?, env::var("CARGO_CFG_TARGET_ARCH")?);
        let wheel = self.wheels.iter().find(|wheel| wheel[0] == system && wheel[1] == processor);
        let [_, _, platform, checksum] =
            wheel.ok_or(format!("there is no official build for {system} on {processor}."))?;
        // Not the cache folder: an installed program loads the library from here for as long as it is used.
        let home = dirs::data_local_dir().ok_or("this user has no home folder.")?.join("cdmn-studio");
        let folder = home.join(format!("{}-{}-{platform}", self.name, self.version));
        if !folder.exists() {
            fs::create_dir_all(&home)?;
            let scratch = tempfile::tempdir_in(&home)?;
            let wheel = self.download(platform, scratch.path())?;
            if format!("{:x}", Sha256::digest(&wheel)) != *checksum {
                return Err("the download does not match its pinned checksum.".into());
            }
            let unpacked = scratch.path().join("unpacked");
            self.unpack(&wheel, &unpacked)?;
            // Another build may have finished the same work first.
            fs::rename(unpacked, &folder).or_else(|error| if folder.exists() { Ok(()) } else { Err(error) })?;
        }
        watch(&folder)?;
        Ok(folder)
    }

    /// Through pip, which knows the user's mirrors, proxies and certificates.
    fn download(&self, platform: &str, folder: &Path) -> Fallible<Vec<u8>> {
        let mut complaint = "Python 3 with pip is needed to fetch it, and none was found.".to_owned();
        for python in ["python3", "python", "py"] {
            let mut command = Command::new(python);
            command.args([
                "-m",
                "pip",
                "download",
                "--quiet",
                "--no-deps",
                "--only-binary=:all:",
                "--platform",
                platform,
            ]);
            command.args(["--python-version", "3.12"]);
            match command.arg(format!("{}=={}", self.package, self.version)).arg("--dest").arg(folder).output() {
                Ok(output) if output.status.success() => {
                    return Ok(fs::read(fs::read_dir(folder)?.next().ok_or("pip saved nothing.")??.path())?);
                }
                Ok(output) => {
                    complaint =
                        format!("pip failed: {}", String::from_utf8_lossy(&output.stderr).trim().replace('\n', " "))
                }
                Err(_) => {}
            }
        }
        Err(complaint.into())
    }

    fn unpack(&self, wheel: &[u8], folder: &Path) -> Fallible<()> {
        fs::create_dir(folder)?;
        let mut archive = zip::ZipArchive::new(io::Cursor::new(wheel))?;
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index)?;
            let Some(path) = entry.enclosed_name().filter(|_| entry.is_file()) else { continue };
            let target = self.folders.iter().find(|(inside, _)| path.starts_with(inside)).map(|it| folder.join(it.1));
            if let Some((target, name)) = target.zip(path.file_name()) {
                fs::create_dir_all(&target)?;
                io::copy(&mut entry, &mut fs::File::create(target.join(name))?)?;
            }
        }
        Ok(())
    }
}

/// Has the libraries fetched again if their folder is removed. Cargo would take anything dated after this build's start
/// for a change, and compile the program a second time, so it watches a file with an old date.
fn watch(folder: &Path) -> Fallible<()> {
    let marker = folder.join(".fetched");
    if !marker.exists() {
        let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
        fs::File::create(&marker)?.set_modified(long_ago)?;
    }
    println!("cargo::rerun-if-changed={}", marker.display());
    Ok(())
}
