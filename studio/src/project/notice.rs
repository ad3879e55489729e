//! A sentence for the status bar about what just happened. It goes when it may no longer be true.

use std::time::{Duration, Instant};

use super::Project;
use crate::editor::Version;

const LIFETIME: Duration = Duration::from_secs(15);

pub(super) struct Notice {
    text: String,
    version: Version,
    until: Instant,
}

impl Notice {
    pub fn is_outdated(&self, now: Version) -> bool {
        self.version != now
    }
}

impl Project {
    pub fn notify(&mut self, text: String) {
        self.notice = Some(Notice { text, version: self.version(), until: Instant::now() + LIFETIME });
    }

    /// With how much longer it is to be shown.
    pub fn notice(&self) -> Option<(&str, Duration)> {
        let notice = self.notice.as_ref().filter(|notice| !notice.is_outdated(self.version()))?;
        Some((&notice.text, notice.until.checked_duration_since(Instant::now())?))
    }
}
