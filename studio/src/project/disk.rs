//! The project's file: opening, saving, and noticing when another program changes it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use cdmn_model::assist::import::Survey;
use cdmn_model::xlsx::Kind;
use cdmn_model::{Diagnostic, Document, files, xlsx};

use super::Project;
use super::recovery::{Autosave, Note, Orphan};
use crate::background::{Background, Wake};
use crate::editor::Version;

const WATCH_INTERVAL: Duration = Duration::from_secs(1);

/// Tells one content of a file from the next.
pub type Fingerprint = Option<(SystemTime, u64)>;

pub struct Opened {
    pub path: PathBuf,
    pub document: Document,
    pub fingerprint: Fingerprint,
    /// The data in it, if it holds no model.
    pub survey: Option<Survey>,
    pub warning: Option<Diagnostic>,
}

pub struct Disk {
    pub path: Option<PathBuf>,
    /// The version that needs no saving. `None` for recovered work.
    pub saved: Option<Version>,
    /// What saving would lose that the document itself no longer shows, as after a recovery.
    pub earlier_losses: Vec<String>,
    /// Once the user has chosen a copy, that copy has nothing more to lose than this.
    accepted_losses: Vec<String>,
    fingerprint: Fingerprint,
    /// Set by the watcher. Replacing it ends that watcher.
    is_changed: Arc<AtomicBool>,
    saver: Background<Result<(PathBuf, Version, Fingerprint), Diagnostic>>,
    autosave: Option<Autosave>,
    wake: Wake,
}

fn fingerprint(path: &Path) -> Fingerprint {
    path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok()
}

/// `None` for a model, however rough.
pub fn survey_of(document: &Document) -> Option<Survey> {
    let survey = document.is_ordinary().then(|| Survey::of(document, &Default::default()));
    survey.filter(|survey| survey.has_data() || document.tables.is_empty())
}

impl Opened {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let fingerprint = fingerprint(path);
        let (document, mut warnings) = files::open_data(path)?;
        Ok(Self {
            survey: survey_of(&document),
            warning: warnings.pop(),
            document,
            path: std::path::absolute(path).unwrap_or(path.to_owned()),
            fingerprint,
        })
    }
}

impl Disk {
    /// Unsaved work is kept in `recovery_folder`.
    pub fn new(recovery_folder: Option<&Path>, wake: &Wake) -> Self {
        Self {
            path: None,
            saved: Some(Version::default()),
            earlier_losses: Vec::new(),
            accepted_losses: Vec::new(),
            fingerprint: None,
            is_changed: Arc::default(),
            saver: Background::new(wake),
            autosave: recovery_folder.map(|folder| Autosave::start(folder, wake)),
            wake: wake.clone(),
        }
    }

    /// Makes `path` the project's file, known to have this content.
    pub fn attach(&mut self, path: PathBuf, known: Fingerprint) {
        self.is_changed = Arc::default();
        let (flag, wake, watched) = (Arc::downgrade(&self.is_changed), self.wake.clone(), path.clone());
        std::thread::spawn(move || {
            std::thread::sleep(WATCH_INTERVAL);
            while flag.strong_count() > 0 && fingerprint(&watched).is_none_or(|now| Some(now) == known) {
                std::thread::sleep(WATCH_INTERVAL);
            }
            if let Some(flag) = flag.upgrade() {
                flag.store(true, Ordering::Relaxed);
                wake();
            }
        });
        (self.path, self.fingerprint) = (Some(path), known);
    }

    pub fn adopt(&mut self, orphan: Orphan) {
        self.autosave = Some(Autosave::adopt(orphan, &self.wake));
    }

    pub fn was_changed_outside(&self) -> bool {
        self.is_changed.load(Ordering::Relaxed) && !self.is_saving()
    }

    /// Looks now, rather than trusting the watcher's last look.
    pub fn differs_from_last_read(&self) -> bool {
        self.path.as_deref().and_then(fingerprint).is_some_and(|now| Some(now) != self.fingerprint)
    }

    /// Stops reporting the change. Saving over it still asks.
    pub fn dismiss_outside_change(&mut self) {
        self.is_changed = Arc::default();
    }

    /// Why the unsaved work could not be kept, if the last attempt failed.
    pub fn autosave_failure(&self) -> Option<Diagnostic> {
        self.autosave.as_ref()?.failure()
    }

    pub fn is_saving(&self) -> bool {
        self.saver.is_busy()
    }

    pub(super) fn keep_recoverable(&self, title: &str, document: &Document, has_changes: bool) {
        let note = || Note {
            title: title.to_owned(),
            path: self.path.clone(),
            fingerprint: self.fingerprint,
            losses: self.earlier_losses.clone(),
        };
        self.autosave.iter().for_each(|autosave| autosave.keep(has_changes.then(|| (document.clone(), note()))));
    }

    /// For when the user has chosen to throw the changes away.
    pub fn forget_unsaved_work(&mut self) {
        self.autosave.take().into_iter().for_each(Autosave::finish);
    }
}

impl Project {
    /// What saving to `path` would leave out of the project's file.
    pub fn losses(&self, path: &Path) -> Vec<String> {
        let mut losses = self.disk.earlier_losses.clone();
        losses.extend(xlsx::losses(self.editor.document(), Kind::for_path(path)));
        losses.retain(|loss| !self.disk.accepted_losses.contains(loss));
        losses
    }

    pub fn save(&mut self, path: PathBuf) {
        self.commit();
        let (document, version) = (self.editor.document().clone(), self.version());
        self.disk.saver.start(move || {
            files::replace(&path, &xlsx::write_as(&document, Kind::for_path(&path))?)?;
            let saved = fingerprint(&path);
            Ok((path, version, saved))
        });
    }

    pub(super) fn update_disk(&mut self) {
        match self.disk.saver.take().map(|result| result?) {
            Some(Ok((path, version, fingerprint))) => {
                self.title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                self.notify(format!("Saved {}.", files::name_of(&path)));
                let losses = self.losses(&path);
                self.disk.accepted_losses.extend(losses);
                self.disk.saved = Some(version);
                self.disk.attach(path, fingerprint);
                self.disk.keep_recoverable(&self.title, &self.editor.preview(), self.has_changes());
            }
            Some(Err(problem)) => self.failure = Some(problem),
            None => {}
        }
    }
}
