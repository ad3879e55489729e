//! Keeps unsaved work on disk, so that it comes back after the program is killed.
//!
//! Each window holds a lock on a `.lock` file, beside which are an `.xlsx` of its work and a `.json` note.
//! Work whose lock is free has lost its window.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use cdmn_model::{Diagnostic, Document, files, xlsx};
use serde::{Deserialize, Serialize};

use super::disk::Fingerprint;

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
}

impl Autosave {
    pub fn start(folder: &Path) -> Self {
        let nanoseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        Self::at(folder.join(format!("{}-{nanoseconds}.lock", std::process::id())))
    }

    /// Carries on in the orphan's own files, so that there is no moment at which its work is nowhere.
    pub fn adopt(orphan: Orphan) -> Self {
        Self::at(orphan.lock_path)
    }

    fn at(lock_path: PathBuf) -> Self {
        let (updates, received) = channel();
        Self { updates, thread: std::thread::spawn(move || keep_writing(&lock_path, &received)) }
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

fn keep_writing(lock_path: &Path, updates: &Receiver<Work>) {
    let mut lock = None;
    while let Ok(mut work) = updates.recv() {
        let since = Instant::now();
        while let Some(newer) =
            (work.is_some() && since.elapsed() < LONGEST_WAIT).then(|| updates.recv_timeout(PAUSE).ok()).flatten()
        {
            work = newer;
        }
        let Some((document, mut note)) = work else {
            lock = None;
            remove(lock_path);
            continue;
        };
        lock_path.parent().map(fs::create_dir_all);
        lock = lock.or_else(|| File::create(lock_path).ok().filter(|file| file.try_lock().is_ok()));
        note.losses.extend(xlsx::losses(&document));
        if let (Ok(workbook), Ok(note)) = (xlsx::write(&document), serde_json::to_vec(&note)) {
            files::replace(&lock_path.with_extension("json"), &note)
                .and_then(|()| files::replace(&lock_path.with_extension("xlsx"), &workbook))
                .ok();
        }
    }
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
