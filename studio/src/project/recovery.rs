//! Keeps unsaved work on disk, so that it comes back after the program is killed.
//!
//! Each window holds a lock on a `.lock` file, beside which are an `.xlsx` of its work and a `.json` note.
//! Work whose lock is free has lost its window.

use std::fs::{self, File};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use cdmn_model::{Diagnostic, Document, files, xlsx};
use serde::{Deserialize, Serialize};

use super::disk::Fingerprint;
use crate::background::{Fault, Wake};

/// Writing waits for a pause in typing, but not for ever.
const PAUSE: Duration = Duration::from_millis(400);
const LONGEST_WAIT: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Note {
    pub title: String,
    pub path: Option<PathBuf>,
    pub fingerprint: Fingerprint,
    pub losses: Vec<String>,
}

/// `None` means that there is nothing to recover.
type Work = Option<(Document, Note)>;

pub(super) struct Autosave {
    updates: Sender<Work>,
    thread: JoinHandle<()>,
    failure: Arc<Mutex<Option<Diagnostic>>>,
}

impl Autosave {
    pub fn start(folder: &Path, wake: &Wake) -> Self {
        let nanoseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        Self::at(folder.join(format!("{}-{nanoseconds}.lock", std::process::id())), wake)
    }

    /// Carries on in the orphan's own files, so that there is no moment at which its work is nowhere.
    pub fn adopt(orphan: Orphan, wake: &Wake) -> Self {
        Self::at(orphan.lock_path, wake)
    }

    fn at(lock_path: PathBuf, wake: &Wake) -> Self {
        let ((updates, received), failure) = (channel(), Arc::<Mutex<_>>::default());
        let (shared, wake) = (failure.clone(), wake.clone());
        let report = move |failure: Option<Diagnostic>| {
            if shared.lock().is_ok_and(|mut shown| std::mem::replace(&mut *shown, failure) != *shown) {
                wake();
            }
        };
        Self { updates, failure, thread: std::thread::spawn(move || keep_writing(&lock_path, &received, report)) }
    }

    pub fn failure(&self) -> Option<Diagnostic> {
        self.failure.lock().ok()?.clone()
    }

    pub fn keep(&self, work: Work) {
        self.updates.send(work).ok();
    }

    /// Removes the kept work, and waits until it is gone.
    pub fn finish(self) {
        self.keep(None);
        drop(self.updates);
        self.thread.join().ok();
    }
}

fn keep_writing(lock_path: &Path, updates: &Receiver<Work>, report: impl Fn(Option<Diagnostic>)) {
    let mut lock = None;
    while let Ok(mut work) = updates.recv() {
        let since = Instant::now();
        while let Some(newer) =
            (work.is_some() && since.elapsed() < LONGEST_WAIT).then(|| updates.recv_timeout(PAUSE).ok()).flatten()
        {
            work = newer;
        }
        let Some((document, note)) = work else {
            lock = None;
            remove(lock_path);
            report(None);
            continue;
        };
        lock_path.parent().map(fs::create_dir_all);
        lock = lock.or_else(|| File::create(lock_path).ok().filter(|file| file.try_lock().is_ok()));
        let written = catch_unwind(AssertUnwindSafe(|| write(lock_path, &document, note)));
        let unlocked = lock.is_none().then(|| Diagnostic::error("The folder for unsaved work can't be written to."));
        report(unlocked.or(written.unwrap_or_else(|_| Err(Fault.into())).err()));
    }
}

fn write(lock_path: &Path, document: &Document, mut note: Note) -> Result<(), Diagnostic> {
    let kind = xlsx::Kind::of(document);
    note.losses.extend(xlsx::losses(document, kind));
    let note = serde_json::to_vec(&note).map_err(|error| Diagnostic::error(error.to_string()))?;
    files::replace(&lock_path.with_extension("xlsx"), &xlsx::write_as(document, kind)?)?;
    files::replace(&lock_path.with_extension("json"), &note)
}

fn remove(lock_path: &Path) {
    for extension in ["xlsx", "json", "lock"] {
        fs::remove_file(lock_path.with_extension(extension)).ok();
    }
}

/// Unsaved work that lost its window.
#[derive(Clone, Debug, PartialEq)]
pub struct Orphan {
    pub note: Note,
    lock_path: PathBuf,
}

pub fn orphans(folder: &Path) -> Vec<Orphan> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_abandoned = |path: &PathBuf| {
        path.extension().is_some_and(|it| it == "lock")
            && path.with_extension("xlsx").exists()
            && File::open(path).is_ok_and(|file| file.try_lock().is_ok())
    };
    let note = |path: &Path| serde_json::from_slice(&fs::read(path.with_extension("json")).ok()?).ok();
    paths
        .filter(is_abandoned)
        .map(|lock_path| Orphan { note: note(&lock_path).unwrap_or_default(), lock_path })
        .collect()
}

impl Orphan {
    pub fn document(&self) -> Result<Document, Diagnostic> {
        files::open(&self.lock_path.with_extension("xlsx"))
    }

    pub fn discard(&self) {
        remove(&self.lock_path);
    }
}
